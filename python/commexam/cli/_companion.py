"""What GNU Radio Companion needs to show our blocks."""

import inspect
import os
import subprocess
from pathlib import Path
from typing import Any

from .._python import running_code

GTK_PACKAGES = "gir1.2-gtk-3.0 python3-gi python3-gi-cairo"
_IMPORT_GTK = (
    "import gi; gi.require_version('Gtk', '3.0'); gi.require_version('PangoCairo', '1.0'); "
    "gi.require_foreign('cairo')"
)


def block_folder() -> Path | None:
    """The block descriptions: in a wheel, in a checkout, or where CMake put them."""
    package = Path(__file__).resolve().parents[1]
    folders = [package / "grc", package.parents[1] / "grc"]
    folders += [prefix / "share/gnuradio/grc/blocks" for prefix in package.parents]
    folders += [Path(folder).resolve() for folder in _searched()]
    return next((folder for folder in folders if any(folder.glob("commexam_*.block.yml"))), None)


def block_path(folder: Path) -> str:
    """`GRC_BLOCKS_PATH` with `folder` in it once."""
    kept = [other for other in _searched() if Path(other).resolve() != folder]
    return os.pathsep.join([str(folder), *kept])


def environment() -> dict[str, str]:
    """That in which Companion and grcc find our blocks."""
    if (folder := block_folder()) is None:
        raise OSError("the block descriptions are missing; install gr-commexam again")
    return os.environ | {"GRC_BLOCKS_PATH": block_path(folder)}


def config_arguments() -> dict[str, Any]:
    """Those of Companion's `Config`, which in GNU Radio 3.10.11 takes one more."""
    from gnuradio import gr
    from gnuradio.grc.core.Config import Config

    known = {"version": gr.version(), "prefs": gr.prefs(), "install_prefix": gr.prefix()}
    return {name: known[name] for name in known.keys() & inspect.signature(Config).parameters}


def has_gtk() -> bool:
    return python_says(_IMPORT_GTK) is not None


def has_display() -> bool:
    opens = f"{_IMPORT_GTK}; from gi.repository import Gtk; assert Gtk.init_check()[0]"
    return python_says(opens) is not None


def python_says(code: str) -> str | None:
    """What `code` prints, or None if it fails; in its own process, as it may crash or hang."""
    try:
        done = subprocess.run(
            running_code(code), capture_output=True, text=True, timeout=60, check=True
        )
    except subprocess.SubprocessError:
        return None
    return done.stdout.strip()


def _searched() -> list[str]:
    return list(filter(None, os.environ.get("GRC_BLOCKS_PATH", "").split(os.pathsep)))
