"""The constant-envelope modem: precoded MSK and GMSK."""

from collections.abc import Callable
from functools import partial

from ..mode import Mode
from .layout import NAMES
from .mode import CpmMode

MODES: dict[str, Callable[..., Mode]] = {
    name: partial(CpmMode, number) for number, name in NAMES.items()
}
