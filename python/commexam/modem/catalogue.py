"""The modes by name."""

import inspect
from collections.abc import Callable
from typing import Any

from .. import _checks as check
from . import cpm, dsss, ofdm, single_carrier
from .mode import Mode

#: Each makes its mode from keyword options.
MODES: dict[str, Callable[..., Mode]] = {
    **single_carrier.MODES,
    **ofdm.MODES,
    **cpm.MODES,
    **dsss.MODES,
}


def named(name: str, **options: Any) -> Mode:
    """An option that is None keeps its default."""
    make = MODES[check.choice("mode", name, MODES)]
    given = {option: value for option, value in options.items() if value is not None}
    known = inspect.signature(make).parameters
    for option in given.keys() - known.keys():
        raise ValueError(f"mode {name} has no option {option}; it has: {', '.join(known)}")
    mode = make(**given)
    mode._options = {key: value for key, value in given.items() if value != known[key].default}
    return mode


def as_mode(mode: Mode | str, **options: Any) -> Mode:
    """What every `mode` argument takes: the object, or a name and its options."""
    if not isinstance(mode, Mode):
        return named(mode, **options)
    if any(value is not None for value in options.values()):
        raise ValueError("options go with the name of a mode, not with a Mode object")
    return mode
