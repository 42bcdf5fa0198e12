"""A worked answer, and the sheet on which a calculator writes one."""

from __future__ import annotations

import json
import os
import re
from base64 import b64encode
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ... import _checks as check
from ..._display import bundle, one_line
from ..._files import resolved
from ...plot._figures import as_bytes, new_figure, save
from ..documents.files import FORMATS, files_of, refuse_existing, write_files
from ..documents.markdown import markdown
from ..documents.parts import Heading, Line, Math, Paragraph, Part, Picture, Steps, Table
from . import _writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

JSON_VERSION = 1
_PRINT_SCALE = 0.75


class _Step(NamedTuple):
    section: str
    name: str
    label: str
    formula: str
    unit: str
    value: Any


class _Picture(NamedTuple):
    #: Width and height, in inches.
    size: tuple[float, float]
    #: Takes the part of a figure to draw on, and the answer.
    draw: Callable[[Any, Answer], None]
    #: Why it cannot be drawn, if it cannot.
    obstacle: str


class Sheet:
    """Steps in the order in which they are worked. A section shows once it has a step."""

    def __init__(self, topic: str, title: str) -> None:
        self.topic, self.title, self.section = topic, title, ""
        self.steps: list[_Step] = []
        self.notes: list[str] = []
        self.pictures: dict[str, _Picture] = {}

    def add(self, name: str, label: str, value: Any, formula: str = "", unit: str = "") -> Any:
        """Returns `value`. Arrays of uint8 are bits, and None means that there is no such thing."""
        if (
            unit == "dB" and isinstance(value, float) and abs(value) < 1e-9
        ):  # The ratio is 1 but for rounding.
            value = 0.0
        self.steps.append(_Step(self.section, name, label, formula, unit, value))
        return value

    def table(self, name: str, label: str, /, **columns: Any) -> None:
        rows = zip(*columns.values(), strict=True)
        self.add(name, label, [dict(zip(columns, row, strict=True)) for row in rows])

    def picture(
        self,
        name: str,
        size: tuple[float, float],
        draw: Callable[..., None],
        *extras: Any,
        obstacle: str = "",
    ) -> None:
        """`draw` will take a figure, the answer and the `extras`."""
        self.pictures[name] = _Picture(size, lambda *first: draw(*first, *extras), obstacle)


class Answer(Mapping[str, Any]):
    """The result of each step, by its name. Printing it shows the work.

    A table is a list of rows, each a dict.

    >>> from gnuradio.commexam import lab
    >>> lab.design.constellation("qpsk")["order"]
    4
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._values = {step.name: _writing.result(step.value) for step in sheet.steps}

    @property
    def pictures(self) -> list[str]:
        """The names of the pictures that `plot` can draw."""
        return [name for name, picture in self._sheet.pictures.items() if not picture.obstacle]

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return one_line("Answer", f"of {len(self)} steps: {self._sheet.title}")

    def __str__(self) -> str:
        return self.to_text()

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        picture = as_bytes(self.plot()) if self.pictures else None
        return {"text/markdown": self.to_markdown()} | bundle(png=picture)

    def to_markdown(self, rows: int | None = 32) -> str:
        """One text, with the pictures inside it."""
        return markdown(
            self._document("png", rows),
            lambda picture: f"data:image/png;base64,{b64encode(picture.content).decode()}",
        )

    def save(self, path: str | os.PathLike, rows: int | None = 32, overwrite: bool = False) -> None:
        """As a .md, .tex or .pdf document. The first two get their pictures as files beside
        them.
        """
        target = resolved(path)
        ending = check.choice("the ending of path", target.suffix, [f".{e}" for e in FORMATS])[1:]
        first, *others = files_of(
            self._document(FORMATS[ending], rows), target.stem, ending
        ).items()
        files = {target.name: first[1], **dict(others)}
        if not overwrite:
            refuse_existing(
                (target.parent / name for name in files), "--overwrite (overwrite=True)"
            )
        write_files(target.parent, files)

    def _document(self, ending: str, rows: int | None) -> list[Part]:
        limit = None if rows is None else check.integer("rows", rows, 1, 1 << 30)
        pictures = [picture_part(self, name, ending) for name in self.pictures]
        notes = [Paragraph([f"Note: {note}"]) for note in self._sheet.notes]
        return [Heading(self._sheet.title, 1), *step_parts(self, None, limit), *notes, *pictures]

    def to_text(self, rows: int | None = 32) -> str:
        """Tables and lists end after this many `rows`; with None they are whole."""
        limit = None if rows is None else check.integer("rows", rows, 1, 1 << 30)
        lines, section = [self._sheet.title], None
        short = [len(step.label) for step in self._sheet.steps if not _writing.is_block(step.value)]
        for step in self._sheet.steps:
            if step.section != section:
                lines += ["", section := step.section]
            if _writing.is_block(step.value):
                lines.append(f"  {step.label}{step.formula and ', '}{step.formula}:")
                lines += [f"    {line}" for line in _writing.block(step.value, limit)]
            else:
                head = f"  {step.label:{max(short)}}  {step.formula}{step.formula and ' = '}"
                lines.append(head + _writing.inline(step.value, step.unit, limit))
        lines += [f"\nNote: {note}" for note in self._sheet.notes]
        if len(self.pictures) > 1:
            lines.append(f"\nPictures: {', '.join(self.pictures)}")
        return "\n".join(lines)

    def to_json(self) -> str:
        """Every result under its name, then `steps`, which says what each one is."""
        sheet = self._sheet
        keys = "section", "name", "label", "formula", "unit"
        steps = [{key: getattr(step, key) for key in keys} for step in sheet.steps]
        head = {"version": JSON_VERSION, "topic": sheet.topic, "title": sheet.title}
        tail = {"notes": sheet.notes, "pictures": self.pictures, "steps": steps}
        return json.dumps(head | _writing.plain(self._values) | tail, allow_nan=False)

    def plot(self, path: str | os.PathLike | None = None, picture: str | None = None) -> Figure:
        """Draws one of the `pictures`, or by default all, one above the other.

        The figure is saved if `path` is given: a .png, .svg or .pdf file.
        """
        known = self._sheet.pictures
        names = self.pictures or list(known)
        if picture is not None:
            names = [check.choice("picture", picture, known)]
        if obstacle := known[names[0]].obstacle:
            raise ValueError(f"the picture {names[0]} {obstacle}")
        widths, heights = zip(*(known[name].size for name in names), strict=True)
        figure = new_figure(max(widths), sum(heights) + 0.3)
        figure.suptitle(self._sheet.title)
        left_out = [f"{name} {each.obstacle}" for name, each in known.items() if each.obstacle]
        if left_out and picture is None:
            figure.supxlabel("Left out: " + ";\n".join(left_out), fontsize=8, color="0.4")
        parts = figure.subfigures(len(names), squeeze=False, height_ratios=heights)[:, 0]
        for name, part in zip(names, parts, strict=True):
            vars(part).setdefault("get_dpi", figure.get_dpi)  # Matplotlib 3.5 lacks it.
            known[name].draw(part, self)
        if path is not None:
            save(figure, path)
        return figure


def step_parts(
    answer: Answer, names: Collection[str] | None, limit: int | None = None, level: int | None = 2
) -> list[Part]:
    """The steps of these names, or all. Their sections get headings of this `level`."""
    parts: list[Part] = []
    section = None
    for step in _sheet_of(answer).steps:
        if names is not None and step.name not in names:
            continue
        if step.section != section and level:
            parts.append(Heading(section := step.section, level))
        formula: Line = [Math(step.formula)] if step.formula else []
        if _writing.is_block(step.value):
            heads, rows, remark = _writing.cells(step.value, limit)
            caption = [step.label[:1].upper() + step.label[1:] + ", " * bool(formula), *formula]
            parts += [Table(caption, heads, rows)] if rows and rows[0] else []
            parts += [Paragraph([remark])] if remark else []
        else:
            if not parts or not isinstance(last := parts[-1], Steps):
                parts.append(last := Steps([]))
            text = _writing.inline(step.value, step.unit, limit)
            value = Math(text) if re.fullmatch(r"[1XD\d^ +]*\^\d+", text) else text
            last.rows.append((step.label, [*formula, " = " * bool(formula), value]))
    return parts


def picture_part(answer: Answer, name: str, ending: str) -> Picture:
    size, draw, _ = _sheet_of(answer).pictures[name]
    draw(figure := new_figure(*size), answer)
    return Picture(name, _PRINT_SCALE * size[0], as_bytes(figure, ending))


def _sheet_of(answer: Answer) -> Sheet:
    return vars(answer)["_sheet"]
