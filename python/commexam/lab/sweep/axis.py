"""The x axis of a sweep: Eb/N0, Es/N0, or an option of the channel or the chain."""

from typing import Any, NamedTuple

import numpy as np

from ... import _checks as check
from ...text import parse
from .._decibels import decibels, typed_decibels
from .._scheme import Scheme, as_scheme, setup_of, with_option
from ..links.simulated import ChainLink

MAX_POINTS = 1000
_RANGE_DB = -50, 100


class Place(NamedTuple):
    """Where one point is measured."""

    scheme: Scheme
    ebn0_db: float
    varied: float | None = None
    esn0_db: float | None = None


class Axis(NamedTuple):
    levels_db: list[float]
    is_per_symbol: bool = False
    #: The option that is varied, if any, and its values.
    option: str | None = None
    values: tuple[float, ...] = ()

    @classmethod
    def of(cls, ebn0_db: Any, esn0_db: Any, vary: Any) -> "Axis":
        if (ebn0_db is None) == (esn0_db is None):
            raise ValueError("give either ebn0_db or esn0_db")
        name, given = ("ebn0_db", ebn0_db) if esn0_db is None else ("esn0_db", esn0_db)
        levels = [round(check.number(name, db, *_RANGE_DB), 6) + 0 for db in _numbers(name, given)]
        axis = cls(list(dict.fromkeys(levels)), esn0_db is not None)
        if vary is None:
            return axis
        pairs = [vary.split("=", 1)] if isinstance(vary, str) else list(dict(vary).items())
        if len(pairs) != 1 or len(pairs[0]) != 2:
            raise ValueError(f"vary must be one NAME=VALUES, such as phase=0:0.1:0.5; not {vary!r}")
        if len(axis.levels_db) > 1:
            raise ValueError(f"with vary, {name} must be one value, not {len(axis.levels_db)}")
        option = pairs[0][0].strip().lower().replace("-", "_")
        values = (float(f"{value:.12g}") for value in _numbers(option, pairs[0][1]))
        whole = (int(value) if value.is_integer() else value for value in values)
        return axis._replace(option=option, values=tuple(dict.fromkeys(whole)))

    @property
    def label(self) -> str:
        return self.option or ("Es/N0, dB" if self.is_per_symbol else "Eb/N0, dB")

    def x(self, point: Any) -> float:
        return (
            point.varied if self.option else point.esn0_db if self.is_per_symbol else point.ebn0_db
        )

    def first(self, scheme: Any, options: dict[str, Any]) -> Scheme:
        """The scheme may need the varied option to be built at all."""
        if self.option and not isinstance(scheme, Scheme):
            options = options | {self.option: self.values[0]}
        return as_scheme(scheme, **options)

    def places(self, scheme: Scheme) -> list[Place]:
        if self.option is None:
            return [self._place(scheme, level) for level in self.levels_db]
        schemes = (with_option(scheme, self.option, value) for value in self.values)
        places = (self._place(each, self.levels_db[0]) for each in schemes)
        return [
            place._replace(varied=value) for place, value in zip(places, self.values, strict=True)
        ]

    def _place(self, scheme: Scheme, level_db: float) -> Place:
        if not self.is_per_symbol:
            return Place(scheme, level_db)
        if not isinstance(link := setup_of(scheme).link, ChainLink):
            raise ValueError(f"scheme {scheme.name}: a modem is measured by Eb/N0, not by Es/N0")
        ebn0_db = level_db + decibels(link.pipeline.bit_energy / link.pipeline.modulation.energy)
        return Place(scheme, round(float(ebn0_db), 6), esn0_db=level_db)


def _numbers(name: str, given: Any) -> list[float]:
    if isinstance(given, str):
        given = (
            typed_decibels(name, given)
            if "e-" not in given
            else parse.real_list(name, given, "point")
        )
    return check.vector(name, np.atleast_1d(given), float, 1, MAX_POINTS).tolist()
