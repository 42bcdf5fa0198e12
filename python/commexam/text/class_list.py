"""Students' names, from a list as a spreadsheet or a learning platform saves it."""

import csv
import io
import re
import unicodedata

from .._files import FilePath, to_read
from .cells import decoded, doubt

_MAX_BYTES = 1 << 22
_HEADINGS = {
    "given": r"(first|given|fore) ?names?|first|vorname|pr[e\u00e9]nom|voornaam",
    "family": r"(last|family|sur) ?names?|last|nachname|familienname|nom de famille|apellidos?"
    r"|achternaam|cognome",
    "whole": r"((full|student'?s?) ?)?names?|students?|nom|nombre|nome|naam"
    r"|\u59d3\u540d|\u6c0f\u540d",
}
_NO_NAME = re.compile(r"\S+@\S+\.\w+|[A-Za-z]{0,3}[\d .,/%-]*\d[\d .,/%-]*")


def read_names(path: FilePath) -> list[str]:
    """One for each row. Headings pick the columns; without any, all text but numbers and mail."""
    with open(to_read(path), "rb") as file:
        data = file.read(_MAX_BYTES + 1)
    try:
        if len(data) > _MAX_BYTES:
            raise ValueError(f"it must be at most {_MAX_BYTES >> 20} MB")
        rows = _rows(_text(data))
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
    columns = None
    for place, row in enumerate(rows[:5]):
        if columns := _name_columns(row):
            rows = rows[place + 1 :]
            break
    names = []
    for row in rows:
        if columns:
            cells = [row[column] for column in columns if column < len(row)]
        else:
            cells = [cell for cell in row if len(row) == 1 or not _NO_NAME.fullmatch(cell)]
        if not (name := " ".join(" ".join(cells).split())):
            raise ValueError(f"{path}: the row {', '.join(row)!r} has no name")
        names.append(unicodedata.normalize("NFC", name))
    if not names:
        raise ValueError(f"{path} has no names")
    return names


def _text(data: bytes) -> str:
    text = decoded(data)
    is_code_page = "\ufffd" in text and "\ufffd".encode() not in data
    if is_code_page:
        doubt("the class list is not UTF-8, and is read as Windows-1252: check the accents")
    return re.sub(r"\r\n?", "\n", data.decode("cp1252", "replace")) if is_code_page else text


def _rows(text: str) -> list[list[str]]:
    """A mark divides the cells if it gives most rows the same number of them."""
    text = re.sub(r"\Asep=.\n", "", text)
    for mark in "\t;,":
        rows = [
            [cell.strip() for cell in row] for row in csv.reader(io.StringIO(text), delimiter=mark)
        ]
        rows = [row for row in rows if any(row)]
        if 2 * sum(len(row) > 1 for row in rows) > len(rows):
            return rows
    lines = [line.strip() for line in text.split("\n") if line.strip(" ,;\t")]
    return [
        next(csv.reader([line])) if re.fullmatch(r'"([^"]|"")*"', line) else [line]
        for line in lines
    ]


def _name_columns(row: list[str]) -> list[int]:
    found = {}
    for role, pattern in _HEADINGS.items():
        for column, cell in reversed(list(enumerate(row))):
            if re.fullmatch(pattern, re.sub(r"[_-]", " ", cell).strip(" :*"), re.I):
                found[role] = column
    if {"given", "family"} <= found.keys():
        return [found["given"], found["family"]]
    return [found[role] for role in ("given", "whole", "family") if role in found]
