"""What tells chains apart: a fingerprint for saved counts, and a signature for the air."""

import hashlib
import numbers
import sys
import types
from dataclasses import fields
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._design import Design, fields_of, state_of
from .own import Method
from .steps import Step
from .user_code import DIGEST, is_installed

_STEPS_PER_UNIT = 1 << 12


def fingerprint(value: Any) -> str:
    """It is equal for equal values on any machine. It takes in the user's code, where there is
    any.
    """
    return hashlib.sha256(repr(_facts(value, [])).encode()).hexdigest()[:16]


class Named(NamedTuple):
    """Stands in a fingerprint for something that its name and its options define."""

    name: str
    options: dict[str, Any]


class Signature(NamedTuple):
    """The projection of a test signal on a fixed chirp, in two words of 16 bits.

    Any change to any sample moves it, but a processor's rounding moves it by at most 1.
    """

    real: int
    imag: int

    @classmethod
    def of(cls, samples: np.ndarray) -> "Signature":
        times = np.arange(len(samples), dtype=np.int64)
        turns = (times * times % 1_000_003 * 618_034 + times * len(samples)) % 1_000_003
        total = np.sum(samples * np.exp(2j * np.pi / 1_000_003 * turns))
        energy = np.sum(abs(samples.astype(complex)) ** 2)
        value = _STEPS_PER_UNIT * (total / energy**0.5 + np.log(energy / len(samples)))
        return cls(round(value.real) % 65536, round(value.imag) % 65536)

    def matches(self, other: "Signature") -> bool:
        return all((a - b + 1) % 65536 <= 2 for a, b in zip(self, other, strict=True))


def _facts(value: Any, seen: list[Any]) -> Any:
    """Plain data. Numbers are rounded, since their last digits depend on the processor."""
    facts = partial(_facts, seen=seen)
    if isinstance(value, Design):
        own = [] if _is_ours(type(value)) else [facts(type(value))]
        return type(value).__name__, facts(fields_of(value)), *own
    if isinstance(value, Named):
        return value.name, facts(value.options)
    if isinstance(value, Step):
        parts = {each.name: getattr(value, each.name) for each in fields(value)}
        return type(value).__name__, facts(parts | {"name": None, "signal": None})
    if isinstance(value, dict):
        return [(name, facts(value[name])) for name in sorted(value, key=str)]
    if isinstance(value, np.ndarray):
        return facts(value.tolist())
    if isinstance(value, list | tuple):
        return [facts(item) for item in value]
    if isinstance(value, numbers.Number):
        number = complex(value)  # type: ignore[call-overload]
        return round(number.real, 9) + 0, round(number.imag, 9) + 0
    if isinstance(value, str | bytes | None):
        return value
    if any(value is each for each in seen):
        return "again"
    seen.append(value)
    return facts(_insides(value))


def _insides(value: Any) -> Any:
    """Of the user's functions, classes and objects. A library's are known by their names."""
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, Method):
        return value.function
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, types.MethodType):
        return value.__func__, value.__self__
    if isinstance(value, property):
        return value.fget
    if (inner := getattr(value, "__wrapped__", None) or getattr(value, "func", None)) is not None:
        return inner
    if isinstance(value, types.FunctionType) and not is_installed(value.__code__.co_filename):
        used = value.__globals__.keys() & {DIGEST, *_names_in(value.__code__)}
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        defaults = value.__defaults__, value.__kwdefaults__
        return value.__code__, defaults, cells, {name: value.__globals__[name] for name in used}
    if isinstance(value, type | types.ModuleType) and not _is_ours(value):
        members = {
            k: v for k, v in vars(value).items() if k in ("__init__", "__call__") or k[:2] != "__"
        }
        return members, getattr(value, "__bases__", ())
    if hasattr(value, "__name__"):
        return value.__name__
    return type(value), state_of(value) if hasattr(value, "__dict__") else {}


def _names_in(code: types.CodeType) -> set[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, types.CodeType))
    return set(code.co_names).union(*inner)


def _is_ours(value: Any) -> bool:
    """Whether a class or a module belongs to a library."""
    if isinstance(value, type) and value.__module__ == "__main__":
        return False
    module = sys.modules.get(value.__module__) if isinstance(value, type) else value
    return module is not None and is_installed(getattr(module, "__file__", None))
