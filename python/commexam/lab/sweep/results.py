"""What a sweep found, and its forms as text."""

import csv
import io
import json
import os
from collections.abc import Iterable
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._display import bundle, html_table, one_line
from ...plot._figures import as_bytes
from .._scheme import RATES, Scheme, setup_of
from ..links.link import Link, Tally
from . import intervals
from .axis import Axis, Place
from .point import Point

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Sweep:
    """The result of `ber`. Printed, it is a table.

    >>> from gnuradio.commexam import lab
    >>> lab.ber("bpsk", [0, 2], workers=1)
    <Sweep of 2 points: bpsk>
    """

    schemes: tuple[Scheme, ...]
    #: Scheme by scheme, in the order given.
    points: tuple[Point, ...]

    def __init__(
        self,
        axis: Axis,
        curves: list[list[Place]],
        tallies: list[list[Tally]],
        seed: int,
        confidence: float,
        complete: bool,
    ) -> None:
        self.schemes, self._axis = tuple(curve[0].scheme for curve in curves), axis
        self._facts: dict[str, Any] = {
            "version": 1,
            "complete": complete,
            "seed": seed,
            "confidence": confidence,
        }
        self._facts |= {"vary": axis.option} if axis.option else {}
        self._curves = [
            [
                _point(place, tally, confidence)
                for place, tally in zip(*pair, strict=True)
                if tally.frames
            ]
            for pair in zip(curves, tallies, strict=True)
        ]
        self.points = tuple(point for curve in self._curves for point in curve)
        unused = {"varied": not axis.option, "esn0_db": not axis.is_per_symbol}
        self._fields = [each.name for each in fields(Point) if not unused.get(each.name)]

    def __repr__(self) -> str:
        names = ", ".join(scheme.name for scheme in self.schemes)
        return one_line("Sweep", f"of {len(self.points)} points: {names}")

    def __str__(self) -> str:
        return "\n\n".join(f"{title}\n{as_table(columns)}" for title, columns in self._tables())

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        tables = "".join(as_html(columns, title) for title, columns in self._tables())
        return bundle(tables, as_bytes(self.plot()) if self.points else None)

    def _tables(self) -> list[tuple[str, dict[str, list[str]]]]:
        pairs, confidence = zip(self.schemes, self._curves, strict=True), self._facts["confidence"]
        return [_table(*pair, self._axis, confidence) for pair in pairs if pair[1]]

    def to_json(self) -> str:
        points = [{name: getattr(point, name) for name in self._fields} for point in self.points]
        return json.dumps(self._facts | {"points": points})

    def to_csv(self) -> str:
        return as_csv(self._fields, self.points)

    def plot(
        self, path: str | os.PathLike | None = None, rate: str = "ber", capacity: bool = False
    ) -> "Figure":
        """The `"ber"`, `"ser"` or `"fer"` on its theory; saved to any .png, .svg or .pdf path.

        `capacity` marks the least Eb/N0 at which each scheme's rate and constellation could work
        in white noise.
        """
        from .plot import draw

        curves = list(zip(self.schemes, self._curves, strict=True))
        return draw(curves, path, rate, self._axis, capacity)


def _point(place: Place, tally: Tally, confidence: float) -> Point:
    scheme, setup = place.scheme, setup_of(place.scheme)
    theory, figures = (
        setup.theory(np.array([place.ebn0_db])),
        _measured(setup.link, tally, confidence),
    )
    for rate in RATES:
        name, known = f"{rate}_theory".removeprefix("ber_"), theory.get(rate)
        figures[name] = float(known.values[0]) if known else None
        figures[f"{name}_kind"] = known.kind if known else None
    figures |= {"varied": place.varied, "esn0_db": place.esn0_db}
    return Point(scheme.name, scheme.channel, place.ebn0_db, **figures)


def _measured(link: Link, tally: Tally, confidence: float) -> dict[str, Any]:
    bits = tally.frames * link.frame_bits
    ber_low, ber_high = intervals.bursty(tally, link.frame_bits, link.burst, confidence)
    fer_low, fer_high = intervals.binomial(tally.frame_errors, tally.frames, confidence)
    return {
        "ber": tally.bit_errors / bits,
        "ber_low": ber_low,
        "ber_high": ber_high,
        "bits": bits,
        "errors": tally.bit_errors,
        "fer": tally.frame_errors / tally.frames,
        "fer_low": fer_low,
        "fer_high": fer_high,
        "frames": tally.frames,
        "frame_errors": tally.frame_errors,
        "ser": tally.symbol_errors * link.symbol_bits / bits if link.symbol_bits else None,
    }


def _table(
    scheme: Scheme, points: list[Point], axis: Axis, confidence: float
) -> tuple[str, dict[str, list[str]]]:
    """The bit errors, and then the symbol errors or, with a code, the frame errors."""
    symbol_bits = setup_of(scheme).link.symbol_bits
    kinds = ", ".join(dict.fromkeys(p.theory_kind for p in points if p.theory_kind))
    columns = {
        axis.label: [f"{axis.x(p):g}" for p in points],
        "BER": [rate_text(p.ber, p.ber_high) for p in points],
        f"{100 * confidence:g} % interval": [
            f"{p.ber_low:.2e} to {p.ber_high:.2e}" for p in points
        ],
        f"Theory ({kinds})": [theory_text(p.theory) for p in points],
        "Bits": [f"{p.bits:,}" for p in points],
        "Errors": [f"{p.errors:,}" for p in points],
    }
    if symbol_bits > 1:
        columns["SER"] = [f"{p.ser:.3e}" if p.ser else "0" for p in points]
        columns[f"SER ({points[0].ser_theory_kind})"] = [theory_text(p.ser_theory) for p in points]
    elif not symbol_bits:
        columns["FER"] = [rate_text(p.fer, p.fer_high) for p in points]
        columns[f"FER ({points[0].fer_theory_kind})"] = [theory_text(p.fer_theory) for p in points]
    title = f"{scheme.name}: {scheme.channel}, frames of {scheme.frame_bits} bits"
    if axis.option:
        level = f"{'Es' if axis.is_per_symbol else 'Eb'}/N0 {axis.levels_db[0]:g} dB"
        shared = [
            part for part in scheme.channel.split(", ") if part in points[-1].channel.split(", ")
        ]
        title = f"{scheme.name}: {', '.join([*shared, level])}"
    return title, columns


def as_html(columns: dict[str, list[str]], title: str) -> str:
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    return html_table(shown, zip(*shown.values(), strict=True), title)


def as_table(columns: dict[str, list[str]]) -> str:
    """Cells under their headings. Empty columns are left out."""
    shown = [[heading, *cells] for heading, cells in columns.items() if any(cells)]
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in shown]
    return "\n".join("  ".join(row).rstrip() for row in zip(*aligned, strict=True))


def as_csv(names: list[str], points: Iterable[Any]) -> str:
    """A row with these fields for each of the points, which are dataclasses."""
    text = io.StringIO()
    writer = csv.DictWriter(text, names, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(map(asdict, points))
    return text.getvalue()


def rate_text(rate: float, high: float) -> str:
    return f"{rate:.3e}" if rate else f"< {high:.1e}"


def theory_text(rate: float | None) -> str:
    return "" if rate is None else f"{rate:.3e}"
