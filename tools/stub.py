"""The stub through which editors and type checkers see the names that are loaded on demand."""

from collections import defaultdict

from gnuradio import commexam

_PACKAGES = ("lab", "plot", "testing")


def stub() -> str:
    by_module = defaultdict(list)
    for name in dir(commexam):
        by_module[getattr(commexam, name).__module__.removeprefix("gnuradio.commexam")].append(name)
    lines = [f"from . import {name} as {name}" for name in _PACKAGES]
    lines += [
        f"from {module} import {name} as {name}"
        for module, names in sorted(by_module.items())
        for name in names
    ]
    head = "# Written by tools/describe.py.\n# ruff: noqa: E501, I001\n# fmt: off\n"
    return head + "\n".join(lines) + "\n\n__version__: str\n"
