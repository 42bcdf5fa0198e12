"""The base of design objects."""

import inspect
from functools import cached_property
from importlib import import_module
from typing import Any, TypeVar

import numpy as np

from ._display import LINE, one_line

D = TypeVar("D", bound="Design")


class Design:
    """An immutable value, which compares by the fields that its constructor defined."""

    _fields: dict[str, Any]
    #: What `str` gives: Companion has room for a dozen letters on a block.
    _caption = "{0.__class__.__name__}"

    def _define(self, **fields: Any) -> None:
        vars(self).update(fields, _fields=fields)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed: make a new one")

    def __getstate__(self) -> dict[str, Any]:
        return state_of(self)

    def __eq__(self, other: object) -> bool:
        return other is self or (isinstance(other, type(self)) and self._key() == other._key())

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        """The call that makes it, if that fits a line."""
        name = type(self).__name__
        if sum(getattr(value, "size", 1) for value in self._fields.values()) < LINE:
            usual = inspect.signature(type(self)).parameters
            values = {key: _plain(value) for key, value in self._fields.items()}
            given = (k for k, v in values.items() if k not in usual or v != usual[k].default)
            fields = ", ".join(f"{key}={values[key]!r}" for key in given)
            if len(call := f"{name}({fields})") <= LINE:
                return call
        return one_line(name, str(self).removeprefix(name))

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The pictures know all layers, so they are loaded only when a notebook asks."""
        return import_module(".plot._objects", __package__).shown(self)

    def __str__(self) -> str:
        return self._caption.format(self)

    def _key(self) -> tuple[Any, ...]:
        return tuple(
            (value.shape, value.tobytes()) if isinstance(value, np.ndarray) else value
            for value in self._fields.values()
        )


def fields_of(design: Design) -> dict[str, Any]:
    """The values that define `design`, by the names of its constructor's arguments."""
    return vars(design)["_fields"]


def changed(design: D, **fields: Any) -> D:
    """A copy with other fields, which are not checked. It keeps the class, and so its overrides."""
    other = object.__new__(type(design))
    vars(other).update(state_of(design) | fields, _fields=fields_of(design) | fields)
    return other


def state_of(value: Any) -> dict[str, Any]:
    """The attributes, without those that are only cached."""
    return {
        name: part
        for name, part in vars(value).items()
        if not isinstance(getattr(type(value), name, None), cached_property)
    }


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value
