"""What lies behind a `Scheme`: its link, and the fingerprint under which its counts are saved."""

import inspect
from typing import Any

import numpy as np

from .. import _checks as check
from ..chain import names, reading, short_form
from ..chain.adapters import ANTENNAS
from ..chain.chain import Chain, fingerprint_of, identify, pipeline_of
from ..chain.identity import Named, fingerprint
from ..chain.modulations import Correlative
from ..chain.options import Options
from ..chain.pipeline import Pipeline
from ..chain.trial import try_out
from ..modem import Mode
from ..modem.catalogue import MODES
from ..modem.mode import changed_options
from .links.link import Link, Theory
from .links.medium import OPTIONS, Medium, settled
from .links.modem import Modem
from .links.simulated import ChainLink

#: The Eb/N0 at which a new link is tried out.
TRIAL_DB = 10.0


class Setup:
    """`facts` are what the counts depend on, besides the sizes of the frame and of the batch."""

    _parts: tuple[Any, Any, Any, dict[str, Any]] | None = None

    def __init__(self, link: Link, medium: Medium, options: Options, facts: list[Any]) -> None:
        options.refuse_the_rest()
        self.link, self.medium, self._has_theory = link, medium, True
        #: It is equal for schemes that give the same counts, on any machine.
        self.fingerprint = fingerprint([*facts, link.batch_frames, link.frame_bits])
        # One frame reveals what the parts refuse, and compiles the kernels before workers fork.
        link.run(1, TRIAL_DB, np.random.SeedSequence(0))

    @classmethod
    def named(cls, text: str, given: dict[str, Any]) -> tuple["Setup", str | None]:
        """With the option `name`, if the text has it."""
        if reading.is_open(text):
            pipeline = reading.read_text(text, options := Options(given), ("name", *OPTIONS))
            name, identity = options.take("name"), identify(pipeline)
            try_out(pipeline)
            return cls._of_pipeline(pipeline, identity, options), name
        head, options = names.split(text, given)
        if head.startswith("modem-"):
            parts: tuple[Any, Any, Any] = _mode(head.removeprefix("modem-"), options), None, None
        else:
            parts = names.parts(_words(head, options), options)
        name = options.take("name")
        return cls.of_parts(*parts, options), name

    @classmethod
    def of_chain(cls, chain: Chain, options: Options) -> "Setup":
        pipeline = pipeline_of(chain)
        if whole := options.some("frame_bits", "iterations"):
            sizes = {"frame_bits": pipeline.frame_bits, "iterations": pipeline.iterations} | whole
            pipeline = Pipeline(pipeline.steps, **sizes)
        return cls._of_pipeline(pipeline, [fingerprint_of(chain), whole], options)

    @classmethod
    def of_parts(
        cls, modulation: Any, code: Any, receiver: str | None, options: Options
    ) -> "Setup":
        settled(options)
        facts = [modulation, code, receiver, dict(options.left)]
        has_antennas = "antennas" in options.left or receiver in ANTENNAS
        medium = Medium(
            options, has_antennas, Modem.OPTIONS if isinstance(modulation, Mode) else ()
        )
        if isinstance(modulation, Mode):
            if code is not None or receiver is not None:
                raise ValueError("a modem mode has its own receiver, and takes no further code")
            facts[0] = Named(modulation.name, changed_options(modulation))
            return cls(Modem(modulation, medium, options), medium, options, facts)
        parts = modulation, code, receiver, dict(options.left)
        pipeline = short_form.assembled(modulation, code, receiver, options, medium.paths)
        is_bare = isinstance(pipeline.modulation, Correlative) and not pipeline.waveforms
        if is_bare and (medium.fades or not medium.is_flat):
            raise ValueError("partial response takes neither fading nor multipath")
        if any(step.is_own for step in pipeline.steps):
            facts = [identify(pipeline), facts[3]]
            try_out(pipeline)
        setup = cls(ChainLink(pipeline, medium, is_short_form=True), medium, options, facts)
        vars(setup)["_parts"] = parts
        return setup

    @property
    def is_short_form(self) -> bool:
        return self._parts is not None

    def steady_pipeline(self) -> Pipeline:
        """For a real channel. The short form would interleave for the sake of simulated fading."""
        assert isinstance(self.link, ChainLink)
        if self._parts is None or not self.medium.fades:
            return self.link.pipeline
        signal, code, receiver, options = self._parts
        return short_form.assembled(
            signal, code, receiver, Options(options), short_form.Paths(len(self.medium.taps))
        )

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        if self._has_theory:
            try:
                return self.link.theory(ebn0_db)
            except ValueError:  # the code is catastrophic, or too large for the theory
                self._has_theory = False
        return {}

    @classmethod
    def _of_pipeline(cls, pipeline: Pipeline, identity: Any, options: Options) -> "Setup":
        settled(options)
        facts, medium = [identity, dict(options.left)], Medium(options, bool(pipeline.antennas))
        return cls(ChainLink(pipeline, medium), medium, options, facts)


def _words(head: str, options: Options) -> dict[str, str]:
    try:
        return names.by_role(head, options)
    except names.UnknownWord as error:
        modems = f"For a whole modem write modem-MODE, with one of: {' '.join(MODES)}"
        raise ValueError(f"{error}\n{modems}") from None


def _mode(name: str, options: Options) -> Mode:
    for channel in names.CHANNELS:
        if name.endswith(f"-{channel}"):
            name, options.left["channel"] = name.removesuffix(f"-{channel}"), channel
    make = MODES[check.choice("the mode", name, MODES)]
    return Mode.named(name, **options.some(*inspect.signature(make).parameters))
