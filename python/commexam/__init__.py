"""A digital-communications course as GNU Radio blocks, and the mathematics behind them.

The public names are those in `dir(commexam)`: `CamelCase` design objects, functions, and
`snake_case` blocks. Each is imported when it is first asked for, and only blocks need GNU Radio.
"""

import sys as _sys
from contextlib import suppress as _suppress
from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec
from os.path import realpath as _realpath
from typing import Any as _Any

__version__ = "0.3.0"
# `./run` links the package into its environment, and tracebacks should name the true files.
__path__ = [_realpath(folder) for folder in __path__]  # type: ignore[has-type]


def __getattr__(name: str) -> _Any:
    if name == "__all__":
        return list(_mathematics())
    if not name.startswith("_"):
        if _find_spec(f"{__name__}.{name}") is not None:
            return _import_module(f".{name}", __name__)
        found = _mathematics()
        try:
            if name in found or name in (found := _blocks()):
                return globals().setdefault(name, found[name])
        except ImportError as error:
            if name in _import_module(".blocks", __name__).block_names():
                raise ImportError(
                    f"commexam.{name}: the blocks need GNU Radio 3.10, which {_sys.executable} "
                    f"cannot import ({error}). Design objects and functions work without it."
                ) from error
            if error.name and error.name.partition(".")[0] not in ("gnuradio", "pmt"):
                raise
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    names = _mathematics()
    with _suppress(ImportError):
        names |= _blocks()
    return sorted(names)


def _mathematics() -> dict[str, _Any]:
    names = vars(_import_module("._api", __name__)).items()
    return {name: value for name, value in names if name[0] != "_"}


def _blocks() -> dict[str, _Any]:
    return _import_module(".blocks", __name__).public_blocks()
