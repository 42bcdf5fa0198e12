"""What a document consists of. Every `str` is plain text, whatever characters it has."""

import re
from typing import NamedTuple

_WIDEST = 92  # characters across a page, in the type of a table


class Math(NamedTuple):
    """A formula as the calculators write it, such as `Q(sqrt(2 Eb/N0))`."""

    source: str


Line = list[str | Math]


class Heading(NamedTuple):
    text: str
    level: int = 2


class Paragraph(NamedTuple):
    line: Line


class Steps(NamedTuple):
    """Each row is a label, and a formula with its value."""

    rows: list[tuple[str, Line]]


class Table(NamedTuple):
    caption: Line
    #: None for a bare matrix.
    heads: list[str] | None
    rows: list[list[str]]


class Picture(NamedTuple):
    name: str
    #: In inches.
    width: float
    content: bytes


class Space(NamedTuple):
    """Room to write in."""

    centimetres: float


Part = Heading | Paragraph | Steps | Table | Picture | Space


def with_formulas(text: str) -> Line:
    """For our own text, in which formulas stand between dollar signs."""
    return [Math(part) if index % 2 else part for index, part in enumerate(text.split("$")) if part]


def fitted_tables(table: Table) -> list[Table]:
    """Cut into parts that fit across a page. Each repeats the first column if there are heads."""
    rows = ([table.heads] if table.heads else []) + table.rows
    widths = [min(max(map(len, column)), _WIDEST // 2) + 3 for column in zip(*rows, strict=True)]
    repeated = [0] if table.heads and len(widths) > 1 else []
    groups = [list(repeated)]
    for column in range(len(repeated), len(widths)):
        if sum(widths[each] for each in [*groups[-1], column]) > _WIDEST:
            groups.append(list(repeated))
        groups[-1].append(column)
    return [
        Table(
            ["continued"] if number else table.caption,
            table.heads and [table.heads[column] for column in group],
            [[row[column] for column in group] for row in table.rows],
        )
        for number, group in enumerate(groups)
    ]


def breakable(text: str) -> str:
    """One line, with spaces in long runs of bits, so that it can wrap."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return re.sub(r"[01]{49,}", lambda run: " ".join(re.findall(".{1,8}", run[0])), text)
