"""Marks a chain that holds the user's own stages.

`trials` tries them on awkward input, and `loss` measures them beside their `reference`.
"""

from dataclasses import asdict, dataclass, field
from typing import Any

from ... import _checks as check
from ...chain import Chain
from ...chain.chain import pipeline_named, pipeline_of
from ...chain.options import Options
from ...chain.pipeline import Pipeline
from ...chain.trial import try_out
from ...chain.user_code import StageError
from ..links.medium import Medium, settled
from . import loss, reference, trials

#: An equalizer is tried on this channel, unless the user gives another.
USUAL_TAPS = (0.85, 0.4 + 0.25j, -0.2)


@dataclass
class CheckReport:
    """What `check` has found. Printed, it is a few lines.

    >>> check_chain("bpsk").problems
    []
    """

    chain: str
    #: Each is a sentence. The chain has passed if there are none.
    problems: list[str] = field(default_factory=list)
    #: What is worth knowing, but is no fault.
    notes: list[str] = field(default_factory=list)
    #: How much more Eb/N0 the chain needs than its reference; None if that was not measured.
    loss_db: float | None = None
    #: Half the width of the 95 % interval of the loss.
    uncertainty_db: float | None = None
    #: What the loss is against, and at which Eb/N0.
    reference: str | None = None
    ebn0_db: float | None = None
    #: Message bits per second through the whole simulated link, with your stages and with ours.
    speed: float | None = None
    our_speed: float | None = None
    #: The `message` of the shortest frame that failed, and the `input` that the stage was given.
    shortest_failure: dict[str, Any] | None = None

    @property
    def passed(self) -> bool:
        return not self.problems

    def summary(self) -> dict[str, Any]:
        return {"passed": self.passed} | asdict(self)

    def __str__(self) -> str:
        lines = [f"{'Passed' if self.passed else 'Failed'}: {self.chain}", *self.problems]
        if failure := self.shortest_failure:
            lines.append(f"Shortest failure: the message {failure['message']}")
            lines += [f"The stage was given {failure['input']}"] * bool(failure["input"])
        if self.loss_db is not None:
            lines.append(
                f"Loss: {round(self.loss_db, 2) + 0:.2f} ± {self.uncertainty_db:.2f} dB against "
                f"{self.reference}, at an Eb/N0 of {self.ebn0_db:.1f} dB."
            )
        if self.speed and self.our_speed:
            lines.append(
                f"Speed: {self.speed / 1e6:.3g} Mbit/s, and {self.our_speed / 1e6:.3g} with ours."
            )
        return "\n  ".join([*lines, *self.notes])

    __repr__ = __str__


def check_chain(
    chain: Chain | str,
    max_loss_db: float = 0.3,
    taps: Any = None,
    against: Chain | str | None = None,
) -> CheckReport:
    """Try a chain's own stages on awkward input, and measure them beside ours or the theory.

    A stage that fails gives a report that has not `passed`. Wrong text raises `ValueError`.

    Args:
        max_loss_db: the most Eb/N0 that the chain may need beyond its reference.
        taps: the multipath channel. By default there is one only for an equalizer of your own.
        against: the chain to compare with. By default it has our stages in place of yours.

    >>> report = check_chain("qpsk")
    >>> report.passed, report.reference
    (True, 'the theory')
    """
    limit = check.number("max_loss_db", max_loss_db, 0, 100)
    report = CheckReport(chain.name if isinstance(chain, Chain) else chain)
    other = None if against is None else _pipeline(against)
    try:
        pipeline = _pipeline(chain)
        if taps is None and reference.has_own_equalizer(pipeline):
            taps = USUAL_TAPS
        settled(options := Options({} if taps is None else {"taps": taps}))
        _examine(report, pipeline, other, Medium(options, bool(pipeline.antennas)), limit)
    except StageError as error:
        report.problems.append(trials.sentence(error))
    return report


def _pipeline(chain: Chain | str) -> Pipeline:
    return pipeline_of(chain) if isinstance(chain, Chain) else pipeline_named(chain)


def _examine(
    report: CheckReport, pipeline: Pipeline, other: Pipeline | None, medium: Medium, limit: float
) -> None:
    try:
        try_out(pipeline)
    except StageError as error:
        report.problems.append(trials.sentence(error))
    if failure := trials.on_short_frames(pipeline, medium):
        problem, report.shortest_failure = failure
        report.problems = report.problems or [problem]
    if not report.passed:
        return
    report.problems += trials.on_extreme_input(pipeline)
    name = "the given chain"
    if other is None:
        report.notes += trials.on_llr_size(pipeline)
        pipeline, other, name = reference.pair(pipeline)
    if (found := loss.measured(pipeline, other, medium, limit)) is None:
        report.notes.append(
            "No loss was measured: there is no stage of ours or exact theory to compare with."
        )
        return
    vars(report).update(found._asdict(), reference=name)
    if found.loss_db > limit:
        report.problems.append(
            f"It needs {found.loss_db:.2f} dB more Eb/N0 than {name}; the limit is {limit:g} dB."
        )
        if other is not None:
            report.shortest_failure = trials.beside(pipeline, other, medium, found.ebn0_db)
