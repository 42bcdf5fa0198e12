"""LaTeX that compiles with any engine, and with the packages of the smallest installation."""

import warnings
from collections.abc import Callable, Iterable

from .formulas import tex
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

_PREAMBLE = r"""\documentclass[a4paper,10pt]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,graphicx,iftex,longtable}
\ifPDFTeX\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\usepackage[T1]{fontenc}\fi
% A letter that pdfLaTeX lacks shows as its code. LuaLaTeX and XeLaTeX take it from the font.
\newcommand{\letter}[2]{\ifPDFTeX\ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\else#1\fi}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}\setlength{\LTleft}{0pt}
\setlength{\LTpre}{0.5ex}\setlength{\LTpost}{1ex}\raggedright
\begin{document}
"""
_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    **{character: f"{{{character}}}" for character in "[]*`<>"},
}
_PAGE_INCHES = 6.6


def latex(parts: Iterable[Part], source: Callable[[Picture], str]) -> str:
    """`source` gives the file of a picture."""
    body = "\n\n".join(_written(part, source) for part in parts)
    return f"{_PREAMBLE}\n{body}\n\n\\end{{document}}\n"


def _written(part: Part, source: Callable[[Picture], str]) -> str:
    match part:
        case Heading(text, level):
            return f"\\{'sub' * (level - 1)}section*{{{_text(text)}}}"
        case Paragraph(line):
            return _line(line)
        case Steps(rows):
            columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{w}cm}}" for w in (5.5, 10.5))
            return _table(columns, [[_text(label), _line(line)] for label, line in rows])
        case Table():
            return "\n\n".join(map(_ruled, fitted_tables(part)))
        case Picture(_, width, _):
            size = f"width={min(width, _PAGE_INCHES):.2f}in,height=8in,keepaspectratio"
            return rf"\includegraphics[{size}]{{{source(part)}}}"
    return rf"\vspace{{{part.centimetres}cm}}"


def _ruled(table: Table) -> str:
    rows = [[*map(_text, row)] for row in ([table.heads] if table.heads else []) + table.rows]
    lengths = (max(map(len, column)) for column in zip(*table.rows, strict=True))
    columns = "|".join("r" if length < 46 else "p{7cm}" for length in lengths)
    is_blank = not all(table.rows[0])
    body = _table(f"|{columns}|", rows, r" \hline", r"\hline ")
    stretch = r"\renewcommand{\arraystretch}{1.5}" * is_blank
    return f"{_line(table.caption)}\n\\nopagebreak{{\\small{stretch}\n{body}}}"


def _table(columns: str, rows: list[list[str]], rule: str = "", top: str = "") -> str:
    lines = "".join(rf"{' & '.join(row)} \\{rule}" + "\n" for row in rows)
    return f"\\begin{{longtable}}{{{columns}}}\n{top}{lines}\\end{{longtable}}"


def _line(line: Line) -> str:
    return "".join(
        f"${tex(part.source)}$" if isinstance(part, Math) else _text(f"|{part}|")[1:-1]
        for part in line
    )


def _text(text: str) -> str:
    if foreign := [character for character in breakable(text) if character > "\u024f"]:
        warnings.warn(
            f"pdfLaTeX may lack letters such as {foreign[0]}: use LuaLaTeX with a font that has "
            "them, or the format pdf",
            stacklevel=2,
        )
    escaped = (
        _ESCAPES.get(c, c) if c < "\u0100" else rf"\letter{{{c}}}{{{ord(c):04X}}}"
        for c in breakable(text)
    )
    return "".join(escaped).replace("--", "-{}-").replace("''", "'{}'").replace(",,", ",{},")
