from collections.abc import Callable

from ..mode import Mode

MODES: dict[str, Callable[..., Mode]] = {}
