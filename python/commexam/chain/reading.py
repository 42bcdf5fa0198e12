"""From stages as users give them, `A | B | C` or a list of words and objects, to a pipeline."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..modulation import Constellation
from . import adapters, names
from .codes import Interleaved, Scrambled
from .modulations import TrellisCoded
from .options import Options
from .pipeline import Pipeline
from .steps import ModulationStep, Step
from .user_code import REFERENCE, StageError, call, load
from .waveforms import SymbolsInterleaved
from .words import make_tcm

#: Any stage may carry these options, which belong to the whole chain.
_OF_THE_CHAIN = ("frame_bits", "iterations")
#: A bar between bits belongs to a matrix, as in `block:generator=10|11;01|10`.
_BITS_FOLLOW = re.compile(r"\s*[01][01\s]*($|[;,:|\]])")


def pieces(text: str) -> list[str]:
    """The text between the bars that lie outside brackets."""
    found: list[str] = []
    for piece in names.split_outside_brackets(text, "|"):
        if found and re.search(r"=[^:]*[01]\s*$", found[-1]) and _BITS_FOLLOW.match(piece):
            found[-1] += f"|{piece}"
        else:
            found.append(piece)
    return [piece.strip() for piece in found]


def is_open(text: str) -> bool:
    """Whether the text is a list of stages, and not one name of hyphenated words."""
    return len(pieces(text)) > 1 or bool(REFERENCE.fullmatch(text))


def read_text(text: str, options: Options, passed_on: Sequence[str] = ()) -> Pipeline:
    """A lone stage of the user's that is no modulation gets BPSK, as a lone code does."""
    steps = _Reader(options, passed_on).read([text])
    if len(pieces(text)) == 1 and not any(isinstance(step, ModulationStep) for step in steps):
        at = len(steps) if hasattr(steps[0], "encode") else 0
        steps.insert(at, adapters.modulation_step(Constellation.named("bpsk"), None, Options({})))
    return Pipeline(steps, options.take("frame_bits"), options.take("iterations", 1))


def read_stages(stages: Sequence[Any], **whole: Any) -> Pipeline:
    """`whole` has the arguments of the `Pipeline` that were given."""
    steps = _Reader(options := Options({}), ()).read(stages)
    return Pipeline(steps, **options.left | whole)


class _Reader:
    """`shared` options go to each stage that has them, and overrule its own.

    Options named in `passed_on` may stand on any stage, and are left in `shared` for the caller.
    """

    def __init__(self, shared: Options, passed_on: Sequence[str]) -> None:
        self._shared, self._passed_on = shared, (*_OF_THE_CHAIN, *passed_on)
        self._given, self._steps = dict(shared.left), list[Step]()
        self._signal: Any = None  # the modulation, while it is the last stage

    def read(self, stages: Sequence[Any]) -> list[Step]:
        listed = [s for each in stages for s in (pieces(each) if isinstance(each, str) else [each])]
        for index, stage in enumerate(listed[:-1]):  # `tcm | 8psk` is `8psk | tcm`.
            if index == 0 or not self._names_a_constellation(listed[index - 1]):
                is_bare = isinstance(stage, str) and re.fullmatch(r"tcm(:.*)?", stage, re.I)
                if is_bare and self._names_a_constellation(listed[index + 1]):
                    listed[index : index + 2] = listed[index + 1], stage
        for stage in listed:
            try:
                self._add(stage)
            except ValueError as error:
                if isinstance(error, StageError) or not isinstance(stage, str):
                    raise
                raise ValueError(f"{stage or 'an empty stage'}: {error}") from None
        return self._steps

    @staticmethod
    def _names_a_constellation(stage: Any) -> bool:
        if isinstance(stage, str):
            return names.respelled(stage.partition(":")[0]) in names.CONSTELLATIONS
        return isinstance(stage, Constellation)

    def _add(self, stage: Any) -> None:
        before, self._signal = self._signal, None
        if isinstance(stage, str) and not REFERENCE.fullmatch(stage):
            words, options = names.read(stage, {})
            options.left |= self._given
            self._add_words(stage, words, options, before)
        else:
            options = Options(self._given)
            self._add_object(stage, options)
        for name in self._given.keys() - options.left.keys():
            self._shared.take(name)
        self._shared.offered += options.offered
        for name in self._given.keys() & options.left.keys():
            del options.left[name]
        self._shared.left |= options.some(*self._passed_on)
        options.refuse_the_rest()

    def _add_object(self, stage: Any, options: Options) -> None:
        name = None
        if isinstance(stage, str):
            found: Any = REFERENCE.fullmatch(stage)
            stage, name = load(f"{found[1]}:{found[2]}")
            options.left = names.settings(found[3] or "") | options.left
        if isinstance(stage, type):
            kind, name = stage, name or stage.__name__
            arguments = options.for_function(kind)
            stage = call(f"stage {name}", lambda: kind(**arguments))
        steps = adapters.steps_of(stage, options)
        self._steps += [replace(steps[0], name=name or steps[0].name), *steps[1:]]
        self._signal = stage if isinstance(stage, adapters.MODULATIONS) else None

    def _add_words(self, text: str, words: dict[str, str], options: Options, before: Any) -> None:
        steps, first = self._steps, len(self._steps)
        has_modulation = any(isinstance(step, ModulationStep) for step in steps)
        if words.get("code") == "tcm" and "modulation" not in words and before is not None:
            name = f"{steps.pop().name}-tcm"
            steps.append(TrellisCoded(make_tcm(before, options), name=name))
            return
        implies = words.get("code") == "tcm" or words.get("receiver") == "oqpsk"
        signal, code, receiver = names.parts(words, options, implies and not has_modulation)
        if code is not None:
            steps.append(adapters.code_step(code, options))
        if words.get("order") == "scramble":
            steps.append(Scrambled(name="scramble"))
        elif words.get("order") and has_modulation:
            steps.append(SymbolsInterleaved(name="interleave"))
        elif words.get("order"):
            steps.append(Interleaved(seed=options.take("seed", 0), name="interleave"))
        detector = receiver if receiver in adapters.DETECTORS else None
        if detector and signal is None:
            if before is None:
                raise ValueError("it detects a modulation, so it must directly follow one of ours")
            if steps.pop().is_own:
                raise ValueError("it takes the place of the demapper, so that cannot be your own")
            signal, first, text = before, first - 1, f"{adapters.name_of(before)}, {text}"
        if signal is not None:
            steps.append(adapters.modulation_step(signal, detector, options))
            self._signal = None if receiver else signal
        if antennas := options.left.pop("antennas", None):
            steps.append(adapters.waveform_step(antennas, options))
        if receiver and not detector:
            steps.append(adapters.waveform_step(receiver, options))
        if len(steps) == first + 1:
            steps[-1] = replace(steps[-1], name=text)
