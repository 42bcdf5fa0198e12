"""From the bytes of a text file to its headings and cells."""

import codecs
import csv
import math
import re
import warnings
from contextlib import suppress
from itertools import takewhile

from .parse import number

#: The cells of each row, with the number of its line.
Rows = list[tuple[int, list[str]]]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EMPTY = re.compile(r"[\s,;\"]*")
#: A spreadsheet's error value in any language, such as #DIV/0!, #N/D or ####, is no comment.
_ERROR = re.compile(r"\s*#(#*|[^\s,;a-z]{0,9}[^\W\d_a-z][^\s,;a-z]{0,30})\s*([,;\t]|$)")
_MISSING = re.compile(
    r"[-+<(\[]?(nan|inf(inity)?|n[./]? ?[adv]\.?|null|none|nil|missing|error|err:\d+|true|false)"
    r"[>)\]]?|#(nv|yok|hiányzik|.*[/!?].*)|\S*\.\d\S*",
    re.I,
)
#: Behind values. A percent sign alone, and an error value such as #N/A, are no comments.
_TRAILING_COMMENT = re.compile(
    r"^([ \t]*[-+\u2212(]?\.?\d[^%#\n]*?)[ \t]*"
    r"(%(?![ \t]*[,;\t])|# |#(?=[a-z])|//)(?=.*[^\W\d_]).*",
    re.M,
)
_WORDS = re.compile(r"[\W_]*[^\W\d_]")
_REAL = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
_PAIR = re.compile(rf"\(({_REAL}), ?({_REAL})\)", re.I)
_COMMA_NUMBER = re.compile(r"[-+\u2212]?\d+(,\d+)?(e[-+]?\d+)?([-+]\d+(,\d+)?)?[ij]?", re.I)


def decoded(data: bytes) -> str:
    if data.startswith(_WORKBOOKS):
        raise ValueError("it is a workbook or an archive; save the sheet as CSV")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    # A code page can only matter to headings: a number that it touches fails to parse.
    text = data.decode(encoding, "replace").replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        raise ValueError("it is not text, or is UTF-16 without a byte-order mark; save it as CSV")
    return re.sub(r"\r{0,2}\n|\r", "\n", text).translate(_FULL_WIDTH)


def split(text: str, decimal: str | None, may_wrap: bool = False) -> tuple[list[str], Rows]:
    """The heading of each column, which may be empty, and the rows. No row is lost in silence."""
    if any(re.search("[-.]", match[0]) for match in _PAIR.finditer(text)):
        text = _PAIR.sub(lambda pair: f"{pair[1]}{'+' * (pair[2][0] not in '+-')}{pair[2]}j", text)
    text = _TRAILING_COMMENT.sub(r"\1", text)
    numbered = [pair for pair in enumerate(text.split("\n"), 1) if not _is_comment(pair[1])]
    lines = [(place, line) for place, line in numbered if not _EMPTY.fullmatch(line)]
    headings = list(takewhile(lambda pair: _is_heading(pair[1]), lines))
    lines, header = lines[len(headings) :], headings[-1][1] if headings else ""
    if not lines:
        raise ValueError("it holds no numbers")
    delimiter = _delimiter(lines, header, decimal)
    rows = [(place, _cells(line, delimiter)) for place, line in lines]
    width = len(rows[0][1])
    if may_wrap and not headings and _is_wrapped_list(lines, rows):
        rows = [(rows[0][0], [cell for _, row in rows for cell in row if cell])]
        width = len(rows[0][1])
        doubt(f"its {len(lines)} lines differ in length, and are read as one list")
    for place, row in rows:
        if len(row) != width:
            raise ValueError(f"line {place} has {len(row)} cells, and line {rows[0][0]} {width}")
    names = _cells(header, delimiter)
    names = names if len(names) == width else [""] * width
    # Empty cells under a mere title, or above a table of several columns, are no row of values.
    has_header = bool(headings) and (width == 1 or sum(map(bool, names)) > 1)
    start = headings[-1][0] if has_header else rows[0][0] if width > 1 else 0
    _check_empty_lines([pair for pair in numbered if pair[0] > start], rows)
    if width == 1 and headings:
        _doubt_headings(headings, rows[0][0], dict(numbered))
    return _without_blank_columns(names, rows)


def value(cell: str) -> complex | None:
    """The number in a cell, with either decimal mark."""
    text = cell.replace(",", ".").replace("\u2212", "-")
    with suppress(ValueError):
        if re.fullmatch(_REAL, text, re.I):
            return float(text) if math.isfinite(float(text)) else None
        # Other digits and signs may be a date, a time, or a spreadsheet's negative (3.5).
        if re.search("[ij]|sqrt", text, re.I) or re.fullmatch(r"[-+]?\d+/\d+|[-+] [\d.]+", text):
            return number("cell", text)
    return None


def _is_wrapped_list(lines: list[tuple[int, str]], rows: Rows) -> bool:
    """Full lines and a shorter last one. A table that lacks one cell is not taken for that."""
    *full, last = (len(row) for _, row in rows)
    goes_on = all(line.rstrip().endswith(",") for _, line in lines[:-1])
    is_long = all(len(line) > 45 for _, line in lines[:-1])
    has_gaps = any("" in row[:-1] for _, row in rows)
    return bool(full) and (goes_on or is_long) and last < max(full) and not has_gaps


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("%", "#", "```")) and (
        line.strip() == "#" or not _ERROR.match(line)
    )


def _is_heading(line: str) -> bool:
    """A line with a number among its cells is never passed over, whatever else it holds."""
    cells = [cell.strip('" ') for cell in re.split(r"[,;\t|]", line)]
    if len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]:
        return True  # pandas numbers the columns that have no names.
    if all(_MISSING.fullmatch(cell[:100]) for cell in cells if cell):
        return False
    letter = r"[IJ]\d*" if len(cells) == 1 else r"[IJi]\d*"
    if any(value(cell) is not None and not re.fullmatch(letter, cell) for cell in cells):
        return False
    if all(value(word) is not None for word in line.split()) and " " in line.strip():
        return False
    return bool(_WORDS.match(line) or re.fullmatch(r"##{4,}\s*", line))


def _check_empty_lines(numbered: list[tuple[int, str]], rows: Rows) -> None:
    """In a single column, a blank line is what a spreadsheet writes for an empty cell."""
    is_column = len(rows[0][1]) == 1
    for place, line in numbered:
        if _EMPTY.fullmatch(line):
            is_between = rows[0][0] < place < rows[-1][0]
            has_cells = bool(line.strip(" "))
            if (is_between and is_column) or (has_cells and (is_column or place < rows[-1][0])):
                raise ValueError(
                    f"line {place} is empty, and later values would shift: fill it in or delete it"
                )


def _doubt_headings(headings: list[tuple[int, str]], first: int, lines: dict[int, str]) -> None:
    """Above a single column, a first value that is no number looks just like a heading."""
    place, heading = headings[-1]
    follows_word = re.fullmatch(r'"?\w+( [(\[].*)?"?', lines.get(place - 1, "").strip())
    if follows_word or heading[0] == "#" or re.search(r"(^|[ =~<>])[-+]?\.?\d", heading):
        doubt(f"{heading.strip()[:40]!r} in line {place} is read as a heading, not as a value")
    elif lines.get(first - 1) == "" and not heading.rstrip().endswith(("=", ":")):
        doubt(f"line {first - 1} is read as a blank line, not as an empty first value")


def _without_blank_columns(names: list[str], rows: Rows) -> tuple[list[str], Rows]:
    used = [at for at, name in enumerate(names) if name or any(row[at] for _, row in rows)]
    if len(rows) == 1 and used:  # Here a blank column is a missing value.
        used = list(range(used[0], used[-1] + 1))
        if used[0] and len(used) > 1:
            doubt(f"the empty cells that start line {rows[0][0]} are not read as values")
    return [names[at] for at in used], [(place, [row[at] for at in used]) for place, row in rows]


def doubt(message: str) -> None:
    warnings.warn(message, stacklevel=2)


def _delimiter(lines: list[tuple[int, str]], header: str, decimal: str | None) -> str | None:
    """None stands for spaces."""
    text = "\n".join(line.strip() for _, line in lines)
    if found := next((mark for mark in ";\t|" if mark in text), None):
        return found
    if "," not in text:
        return None
    if header.startswith(",") or not all(_COMMA_NUMBER.fullmatch(word) for word in text.split()):
        return ","
    if decimal:
        return "," if decimal == "point" else None
    if any(line.count(",") != 1 or " " in line.strip() for _, line in lines):
        return None
    if header and ", " not in header:
        return "," if "," in header else None
    place, line = lines[0]
    raise ValueError(
        f"{line.strip()!r} in line {place} is two numbers, or one with a decimal comma; "
        "give --decimal point or --decimal comma"
    )


def _cells(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:  # As in MATLAB, "1 - 2i" is one number.
        line, delimiter = re.sub(r" ([+-]) ", r"\1", " ".join(line.split())), " "
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(str(error)) from None
    return [cell.strip() for cell in cells]
