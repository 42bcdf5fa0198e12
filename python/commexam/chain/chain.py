"""The public face of a pipeline."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._display import html_table, one_line
from .._items import as_bits, as_samples, padded
from ..text import parse
from . import names, reading, short_form
from .identity import fingerprint
from .options import Options
from .pipeline import Pipeline
from .steps import NO_MULTIPATH, Arrival, CodeStep, ModulationStep, fitted
from .trial import try_out

_MAX_TAPS = 4096
_HEADS = "Stage", "Kind", "Rate", "Per frame"


class Chain:
    """One description of a link: any codes, then one modulation, then any waveforms.

    It runs on arrays, in `lab.ber` and `lab.bert`, as a `Mode`, and in `chain_encoder` and
    `chain_decoder`. When it is built, it makes one round trip without noise.

    Args:
        stages: each a word such as `"1/2"`, a design object, or your own class, object or function.
            `CodeStage`, `ModulationStage` and `WaveformStage` say what yours must have.
        frame_bits: the message bits in a frame, up to 2^20, rounded up to whole words. By default
            it is one word of a lone code, or else 1024 bits or more that need little padding.
        iterations: 1 to 100 turns of the detector and the inner decoder.

    >>> chain = Chain("hamming", "qpsk")
    >>> samples = chain.encode([1, 0, 1, 1])
    >>> chain.decode(samples, noise_variance=0.1)[:4].tolist()
    [1, 0, 1, 1]
    """

    #: The text form. It builds the chain again if all the stages were given as text.
    name: str
    _pipeline: Pipeline
    _fingerprint: str

    def __init__(self, *stages: Any, frame_bits: int | None = None, iterations: int = 1) -> None:
        whole = {"frame_bits": frame_bits, "iterations": None if iterations == 1 else iterations}
        given = {name: value for name, value in whole.items() if value is not None}
        pipeline = reading.read_stages(stages, **given)
        words = [step.name for step in pipeline.steps]
        if all(isinstance(stage, str) for stage in stages):
            words = list(stages)
        self._adopt(" | ".join(words) + "".join(f":{k}={v}" for k, v in given.items()), pipeline)

    @classmethod
    def named(cls, text: str, **options: Any) -> Chain:
        """From `"rs-ccsds | 1/2 | mine.py:Mapper"`, or a name such as `"qpsk-3/4-ofdm"`.

        `FILE.py:NAME` runs that file. `options` go to each stage that has them, as
        `decoder=viterbi`.
        """
        chain = cls.__new__(cls)
        cls._adopt(chain, text, pipeline_named(text, **options))
        return chain

    @property
    def frame_bits(self) -> int:
        return self._pipeline.frame_bits

    @property
    def iterations(self) -> int:
        return self._pipeline.iterations

    @property
    def rate(self) -> Fraction:
        """Message bits for each bit that is modulated."""
        return self._pipeline.rate

    @property
    def bit_energy(self) -> float:
        """Eb, with all parity, prefixes and pilots. The noise variance is Eb over Eb/N0."""
        return self._pipeline.bit_energy

    def encode(self, bits: ArrayLike) -> np.ndarray:
        """The samples of one burst. A partial last frame is completed with zeros.

        With several transmit antennas, each has a row.
        """
        pipeline, size = self._pipeline, self.frame_bits
        if not (rows := padded(as_bits(bits), size).reshape(-1, size)).size:
            return np.empty(0, np.complex64)
        (samples,) = pipeline.transmit(rows)
        # Where the last OFDM symbol has room for more frames, `decode` will find them.
        if (frames := pipeline.frames_in(samples.shape[-1])) > len(rows):
            (samples,) = pipeline.transmit(fitted(rows.ravel(), frames * size).reshape(-1, size))
        return samples

    def decode(
        self, samples: ArrayLike, noise_variance: float, channel: ArrayLike = (1,)
    ) -> np.ndarray:
        """The bits of the whole frames in one burst: the message, and then any padding.

        Args:
            noise_variance: N0, of a complex sample.
            channel: the taps that the samples have passed through, one sample apart. With antennas,
                it is [receive antenna, transmit antenna], and `samples` has a row for each of the
                first.
        """
        received, taps = self._heard(samples, channel)
        variance = check.number("noise_variance", noise_variance, 0, 1e20) or 1e-9 * self.bit_energy
        if not received.size:
            return np.empty(0, np.uint8)
        if not (frames := self._pipeline.frames_in(received.shape[-1])):
            least = self._pipeline.lengths(1)[-1]
            raise ValueError(
                f"samples must be a whole burst, {least} or more; not {received.shape[-1]}"
            )
        arrival = Arrival(received, NO_MULTIPATH if taps.tolist() == [1] else taps, variance)
        return self._pipeline.receive([arrival], frames).ravel()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Chain) and self._fingerprint == other._fingerprint

    def __hash__(self) -> int:
        return hash(self._fingerprint)

    def __repr__(self) -> str:
        return one_line("Chain", self.name)

    def __str__(self) -> str:
        table = [_HEADS, *stage_rows(self._pipeline)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
        return "\n".join([*lines, self._summary()])

    def _repr_html_(self) -> str:
        return html_table(_HEADS, stage_rows(self._pipeline), self._summary())

    def _summary(self) -> str:
        turns = f", {self.iterations} iterations" * (self.iterations > 1)
        summary = f"Frames of {self.frame_bits} bits, code rate {float(self.rate):.4g}, "
        return f"{summary}Eb = {self.bit_energy:.4g}{turns}"

    def _heard(self, samples: ArrayLike, channel: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        if (antennas := self._pipeline.antennas) is None:
            return as_samples(samples), parse.taps("channel", channel, _MAX_TAPS)
        count = antennas.rx * antennas.tx
        gains = check.vector("channel", np.ravel(channel), np.complex64, count, count)
        if len(np.atleast_2d(samples)) != antennas.rx:
            raise ValueError(f"samples must have {antennas.rx} rows, one for each receive antenna")
        return as_samples(samples).reshape(antennas.rx, -1), gains.reshape(antennas.rx, -1, 1)

    def _adopt(self, name: str, pipeline: Pipeline) -> None:
        self.name, self._pipeline = name, pipeline
        self._fingerprint = identify(pipeline)  # before the trial changes any state of a stage
        try_out(pipeline)


def pipeline_named(text: str, **given: Any) -> Pipeline:
    """It is not tried out."""
    if not isinstance(text, str):
        raise TypeError(f"a chain must be a commexam.Chain or text, not {text!r}")
    if reading.is_open(text):
        pipeline = reading.read_text(text, options := Options(given))
    else:
        words, options = names.read(text, given)
        pipeline = short_form.assembled(*names.parts(words, options), options, short_form.Paths())
    options.refuse_the_rest()
    return pipeline


def as_chain(value: Chain | str) -> Chain:
    return value if isinstance(value, Chain) else Chain.named(value)


def pipeline_of(chain: Chain) -> Pipeline:
    return chain._pipeline  # noqa: SLF001, RUF100 - an attribute would make it public


def fingerprint_of(chain: Chain) -> str:
    return chain._fingerprint  # noqa: SLF001, RUF100


def identify(pipeline: Pipeline) -> str:
    return fingerprint([pipeline.steps, pipeline.frame_bits, pipeline.iterations])


def stage_rows(pipeline: Pipeline) -> list[tuple[str, str, str, str]]:
    rows, items = [], float(pipeline.frame_bits)
    for index, step in enumerate(pipeline.steps):
        if isinstance(step, CodeStep):
            before, items = pipeline.sizes[index : index + 2]
            rate = Fraction(before, items)
            text = str(rate) if rate.denominator < 256 else f"{float(rate):.4g}"
            rows.append((step.name, "code", text, f"{items} bits"))
        elif isinstance(step, ModulationStep):
            items, unit = (
                pipeline.frame_symbols * step.sps,
                "symbols" if step.sps == 1 else "samples",
            )
            text = f"{step.width} bit{'s' * (step.width > 1)} per symbol"
            rows.append((step.name, "modulation", text, f"{items:.0f} {unit}"))
        else:
            items *= (expansion := step.expansion)  # type: ignore[attr-defined]
            text = f"{expansion:.4g} sample{'s' * (expansion != 1)} per symbol"
            rows.append((step.name, "waveform", text, f"{items:.0f} samples"))
    return rows
