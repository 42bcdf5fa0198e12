"""The GNU Radio blocks. Each module without an underscore names its public ones in `__all__`."""

import ast
import importlib
import pkgutil
import re
from functools import cache
from pathlib import Path
from typing import Any


@cache
def public_blocks() -> dict[str, Any]:
    """Imports every block. A command that needs only one imports it from its module."""
    names = (found.name for found in pkgutil.iter_modules(__path__) if found.name[0] != "_")
    modules = (importlib.import_module(f".{name}", __name__) for name in names)
    return {name: getattr(module, name) for module in modules for name in module.__all__}


def block_names() -> set[str]:
    """The same names from the source, for where GNU Radio is missing."""
    sources = (path.read_text("utf-8") for path in Path(__file__).parent.rglob("*.py"))
    lists = (re.search(r"^__all__ = (\[[^\]]*\])", source, re.M) for source in sources)
    return {name for found in lists if found for name in ast.literal_eval(found[1])}
