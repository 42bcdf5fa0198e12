"""What a notebook is given to show."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

#: A `repr` has at most this many characters.
LINE = 100


def bundle(html: str = "", png: bytes | None = None) -> dict[str, Any]:
    """Jupyter shows one form only, so HTML has the picture in it too."""
    forms: dict[str, Any] = {}
    if png is not None:
        forms["image/png"] = b64encode(png).decode()
        html += f'<img src="data:image/png;base64,{forms["image/png"]}">' * bool(html)
    return forms | ({"text/html": html} if html else {})


def html_table(heads: Iterable[str], rows: Iterable[Sequence[str]], caption: str) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f"<p>{escape(caption)}</p><table><thead>{row('th', heads)}</thead>{body}</table>"


def one_line(kind: str, text: str) -> str:
    line = f"<{kind} {' '.join(text.split())}>"
    return line if len(line) <= LINE else f"{line[: LINE - 4]}...>"
