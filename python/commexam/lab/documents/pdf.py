"""PDF, through Typst. All text goes in as strings, so none of it is read as markup."""

import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from . import formulas
from .parts import (
    Heading,
    Line,
    Math,
    Paragraph,
    Part,
    Picture,
    Steps,
    Table,
    breakable,
    fitted_tables,
)

_PREAMBLE = """#set page(paper: "a4", margin: 2cm, numbering: "1 / 1")
#set text(font: "New Computer Modern", size: 10.5pt)
#set document(date: none)
"""
_PAGE_INCHES = 6.6


def typesetter() -> Any:
    try:
        import typst
    except ImportError:
        raise OSError(
            "PDF needs Typst: pip install 'gr-commexam[pdf]', or choose md or tex"
        ) from None
    return typst


def pdf(parts: Iterable[Part]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="commexam-") as name:
        folder, blocks = Path(name), [_PREAMBLE]
        for number, part in enumerate(parts):
            if isinstance(part, Picture):
                (folder / f"{number}.svg").write_bytes(part.content)
                blocks.append(f'#image("{number}.svg", width: {min(part.width, _PAGE_INCHES)}in)')
            else:
                blocks.append(_written(part))
        (source := folder / "main.typ").write_text("\n\n".join(blocks), "utf-8")
        return typesetter().compile(str(source), font_paths=_fonts())


@cache
def _fonts() -> Any:
    return typesetter().Fonts()


def _written(part: Any) -> str:
    match part:
        case Heading(text, level):
            return f"#heading(level: {level}, {_string(text)})"
        case Paragraph(line):
            return f"#block(sticky: true, {_line(line)})"
        case Steps(rows):
            cells = "".join(f"{_string(label)}, {_line(line)}, " for label, line in rows)
            return f"#table(columns: (5.5cm, 1fr), stroke: none, inset: 3pt, {cells})"
        case Table():
            return "\n\n".join(map(_ruled, fitted_tables(part)))
    return f"#block(height: 0pt)\n#v({part.centimetres}cm, weak: true)"


def _ruled(table: Table) -> str:
    cells = "".join(f"{_string(cell)}, " for row in table.rows for cell in row)
    heads = "".join(f"strong({_string(head)}), " for head in table.heads or ())
    inset = "3.5pt" if all(table.rows[0]) else "(x: 9pt, y: 7pt)"  # Empty cells are to write in.
    look = f"columns: {len(table.rows[0])}, align: right, inset: {inset}, stroke: 0.4pt + gray"
    body = f"text(size: 9pt, table({look}, table.header({heads}), {cells}))"
    may_break = "true" if len(table.rows) > 20 else "false"
    return f"#block(sticky: true, {_line(table.caption)})\n#block(breakable: {may_break}, {body})"


def _line(line: Line) -> str:
    parts = (
        f"#(${formulas.typst(part.source)}$)" if isinstance(part, Math) else f"#({_string(part)})"
        for part in line
    )
    return f"[{''.join(parts)}]"


def _string(text: str) -> str:
    plain = breakable(f"|{text}|")[1:-1]
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'
