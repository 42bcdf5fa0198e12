"""The question sheet and the solution sheet of one variant."""

from collections.abc import Iterator
from string import ascii_lowercase
from typing import NamedTuple

from ..design._answer import picture_part, step_parts
from ..documents.files import FORMATS, file_name, files_of
from ..documents.parts import Heading, Paragraph, Part, Picture, Space, with_formulas
from .blanks import blank_part
from .kind import KINDS, Problem, Solver

_ROOM = 3.5  # centimetres to write in


class Variant(NamedTuple):
    number: int
    student: str | None
    problems: list[Problem]

    def stems(self) -> dict[str, str]:
        start = f"{self.number:03}-{file_name(self.student or '')}".rstrip("-")
        return {sheet: f"{start}-{sheet}" for sheet in ("questions", "solutions")}


def files_for(variant: Variant, title: str, ending: str, solve: Solver) -> dict[str, bytes]:
    name = f"Name: {variant.student or '.' * 60}"
    questions: list[Part] = [Heading(title, 1), Paragraph([f"Variant {variant.number}. {name}"])]
    solutions: list[Part] = [
        Heading(f"{title}: solutions", 1),
        Paragraph([f"Variant {variant.number}. " + name * bool(variant.student)]),
    ]
    for number, problem in enumerate(variant.problems, 1):
        kind, answer = KINDS[problem.kind], solve(problem.arguments)
        asked = [
            Heading(f"{number}. {kind.title}"),
            *_statement(problem),
            *step_parts(answer, kind.given, level=None),
        ]
        blank = [blank_part(problem.blank, FORMATS[ending])] if problem.blank else []
        drawing = [picture_part(answer, kind.picture, FORMATS[ending])] if kind.picture else []
        questions += [*asked, *_numbered(blank, number), Space(1 if blank else _ROOM)]
        working = [*step_parts(answer, kind.working, level=None), *_numbered(drawing, number)]
        solutions += [*asked, *[Heading("Working", 3)] * bool(working), *working]
        solutions += [Heading("Answers", 3), *step_parts(answer, kind.answers, level=None)]
    first, second = variant.stems().values()
    return files_of(questions, first, ending) | files_of(solutions, second, ending)


def plain_statement(problem: Problem) -> str:
    return "\n".join(_lines(problem)).replace("$", "")


def _lines(problem: Problem) -> Iterator[str]:
    opening, *questions = problem.statement.split("\n")
    yield opening
    for letter, question in zip(ascii_lowercase, questions, strict=False):
        yield f"({letter}) " * (len(questions) > 1) + question


def _statement(problem: Problem) -> list[Part]:
    return [Paragraph(with_formulas(line)) for line in _lines(problem)]


def _numbered(parts: list, number: int) -> list[Part]:
    """Each picture of a sheet needs a name of its own."""
    return [p._replace(name=f"{number} {p.name}") if isinstance(p, Picture) else p for p in parts]
