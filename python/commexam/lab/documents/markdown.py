"""Markdown, with formulas between dollar signs, as Jupyter, GitHub and Pandoc read it."""

import re
from collections.abc import Callable, Iterable
from urllib.parse import quote

from .formulas import tex
from .parts import Heading, Line, Math, Paragraph, Part, Picture, Steps, Table, breakable


def markdown(parts: Iterable[Part], source: Callable[[Picture], str]) -> str:
    """`source` gives the address of a picture."""
    return "\n\n".join(_written(part, source) for part in parts) + "\n"


def _written(part: Part, source: Callable[[Picture], str]) -> str:
    match part:
        case Heading(text, level):
            return f"{'#' * level} {_text(text)}"
        case Paragraph(line):
            return _line(line)
        case Steps(rows):
            return "\n".join(f"- {_text(label)}: {_line(line)}" for label, line in rows)
        case Table(caption, heads, cells):
            grid = [heads or [""] * len(cells[0]), *cells]
            lines = [f"| {' | '.join(map(_text, row))} |" for row in grid]
            lines.insert(1, "|" + "--:|" * len(grid[0]))
            return f"{_line(caption)}\n\n".lstrip() + "\n".join(lines)
        case Picture():
            return f"![{_text(part.name)}]({quote(source(part), safe='/:;,+=')})"
    return "&nbsp;"


def _line(line: Line) -> str:
    return "".join(
        f"${tex(part.source)}$" if isinstance(part, Math) else _text(part, keeps_ends=True)
        for part in line
    )


def _text(text: str, keeps_ends: bool = False) -> str:
    plain = breakable(f"|{text}|")[1:-1] if keeps_ends else breakable(text)
    plain = plain.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]{}#|$~^@]|:(?=//)", r"\\\g<0>", plain)
