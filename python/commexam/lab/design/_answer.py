"""A worked answer, and the sheet on which a calculator writes one."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ... import _checks as check
from .._figures import save
from . import _writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

JSON_VERSION = 1


class _Step(NamedTuple):
    section: str
    name: str
    label: str
    formula: str
    unit: str
    value: Any


class Sheet:
    """Steps in the order in which they are worked. A section shows once it has a step."""

    def __init__(self, topic: str, title: str) -> None:
        self.topic, self.title, self.section = topic, title, ""
        self.steps: list[_Step] = []
        self.notes: list[str] = []

    def add(self, name: str, label: str, value: Any, formula: str = "", unit: str = "") -> Any:
        """Returns `value`. Arrays of uint8 are bits, and None means that there is no such thing."""
        self.steps.append(_Step(self.section, name, label, formula, unit, value))
        return value

    def table(self, name: str, label: str, /, **columns: Any) -> None:
        rows = zip(*columns.values(), strict=True)
        self.add(name, label, [dict(zip(columns, row, strict=True)) for row in rows])

    def answer(self, picture: Callable[..., Figure], *extras: Any) -> Answer:
        """`picture` will take the answer and the `extras`."""
        return Answer(self, lambda answer: picture(answer, *extras))


class Answer(Mapping[str, Any]):
    """The result of each step, by its name. Printing it shows the work.

    A table is a list of rows, each a dict.
    """

    def __init__(self, sheet: Sheet, draw: Callable[[Answer], Figure]) -> None:
        self._sheet, self._draw = sheet, draw
        self._values = {
            name: value.rows.ravel() if isinstance(value, _writing.Words) else value
            for _, name, *_, value in sheet.steps
        }

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return self.to_text()

    def to_text(self, rows: int | None = 32) -> str:
        """Tables and lists end after so many `rows`; with None they are whole."""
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
        return "\n".join([*lines, *(f"\nNote: {note}" for note in self._sheet.notes)])

    def to_json(self) -> str:
        """Every result under its name, then `steps`, which says what each one is."""
        sheet = self._sheet
        steps = [dict(zip(step._fields[:-1], step, strict=False)) for step in sheet.steps]
        head = {"version": JSON_VERSION, "topic": sheet.topic, "title": sheet.title}
        values = _writing.plain(self._values)
        return json.dumps(head | values | {"notes": sheet.notes, "steps": steps}, allow_nan=False)

    def plot(self, path: str | os.PathLike | None = None) -> Figure:
        """The picture. It is saved if `path` is given: a .png, .svg or .pdf file."""
        figure = self._draw(self)
        figure.suptitle(self._sheet.title)
        if path is not None:
            save(figure, path)
        return figure
