"""A document as the files that hold it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..._files import to_write
from .latex import latex
from .markdown import markdown
from .parts import Part, Picture
from .pdf import pdf

#: Each format, with that of its pictures.
FORMATS = {"pdf": "svg", "tex": "pdf", "md": "png"}


def files_of(parts: Iterable[Part], stem: str, ending: str) -> dict[str, bytes]:
    """By their names. Markdown and LaTeX have their pictures in files beside them."""
    files: dict[str, bytes] = {}

    def source(picture: Picture) -> str:
        plain = re.sub(r"[^A-Za-z\d]+", "-", f"{stem}-{picture.name}", flags=re.A).strip("-")
        files[name := f"{plain}.{FORMATS[ending]}"] = picture.content
        return name

    if ending == "pdf":
        return {f"{stem}.pdf": pdf(parts)}
    text = (latex if ending == "tex" else markdown)(parts, source)
    return {f"{stem}.{ending}": text.encode(), **files}


def file_name(text: str) -> str:
    """Its letters and digits, which any system takes in a name."""
    kept = (c if unicodedata.category(c)[0] in "LMN" else " " for c in text)
    return "-".join("".join(kept).split()).encode()[:80].decode(errors="ignore")


def refuse_existing(paths: Iterable[Path], how: str) -> None:
    for path in paths:
        if path.exists() or path.is_symlink():
            raise FileExistsError(f"{path} exists: choose another name, or give {how}")


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        to_write(folder / name).write_bytes(content)
