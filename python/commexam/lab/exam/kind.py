"""What a kind of problem is, and how one is drawn."""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Any, NamedTuple

from ..design import Answer
from .blanks import Blank

Solver = Callable[[Sequence[str]], Answer]
_TRIES = 2000
_TRIES_FOR_A_NEW_ONE = 300


class Draft(NamedTuple):
    #: Formulas stand between dollar signs, and each line after the first is a question.
    statement: str
    #: The words after `commexam design`. No value has a space in it.
    command: str
    #: Whether the numbers are good ones: no tie, and neither trivial nor too hard.
    is_fair: Callable[[Answer], Any] = lambda answer: True
    blank: Blank | None = None


class Kind(NamedTuple):
    name: str
    title: str
    draw: Callable[[Random], Draft]
    #: The names of steps: the final answers, the working, and those that the question shows.
    answers: list[str]
    working: list[str]
    given: list[str]
    picture: str | None


class Problem(NamedTuple):
    kind: str
    statement: str
    arguments: list[str]
    blank: Blank | None


KINDS: dict[str, Kind] = {}


def kind(
    title: str, answers: str, working: str = "", given: str = "", picture: str | None = None
) -> Callable[[Callable[[Random], Draft]], None]:
    def register(draw: Callable[[Random], Draft]) -> None:
        name = draw.__name__.replace("_", "-")
        KINDS[name] = Kind(
            name, title, draw, answers.split(), working.split(), given.split(), picture
        )

    return register


def drawn(name: str, random: Random, solve: Solver, used: set[str]) -> tuple[Problem, Answer]:
    """A fair problem, and one that is not among the `used` ones while such can be found."""
    for attempt in range(_TRIES):
        draft = KINDS[name].draw(random)
        if draft.command in used and attempt < _TRIES_FOR_A_NEW_ONE:
            continue
        if draft.is_fair(answer := solve(arguments := ["design", *draft.command.split()])):
            used.add(draft.command)
            return Problem(name, draft.statement, arguments, draft.blank), answer
    raise ValueError(f"found no fair problem of the kind {name}: try another seed")


def bits(random: Random, count: int) -> str:
    """With at least two changes, where there is room for them."""
    while True:
        word = "".join(random.choices("01", k=count))
        if word.count("01") + word.count("10") >= min(2, count // 2):
            return word


def listed(values: Iterable[complex], gap: str = ",") -> str:
    return gap.join(map(_number, values))


def shown(values: Iterable[complex]) -> str:
    return f"$({listed(values, ', ')})$"


def _number(value: complex) -> str:
    real, imaginary = round(value.real, 6) + 0.0, round(value.imag, 6)
    if not imaginary:
        return f"{real:g}"
    return f"{real:g}{imaginary:+g}j" if real else f"{imaginary:g}j"
