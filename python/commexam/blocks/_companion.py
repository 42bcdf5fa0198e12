"""Checks a block in Companion as the user types. Each block's YAML calls `check` as its assert.

An assert can only be true or false, so `check` finds the block that is being validated and gives
it the constructor's own message.
"""

import inspect
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..chain import Chain
from ..chain.user_code import FOLDER
from ..jit.kernel_cache import NotCompiledError, without_compiling

_IGNORED = " (ignores its slider)"


def check(*fixed: str) -> bool:
    """`fixed` names the parameters that cannot change while the graph runs."""
    if (block := _block_being_validated()) is not None:
        _flag_sliders(block, fixed)
        # Companion has its own message for a field that is no valid Python.
        is_readable = all(field.is_valid() for field in block.params.values())
        if is_readable and (reason := _refusal(block)):
            block.add_error_message(reason)
    return True


def chain(text: str) -> Chain | None:
    """The value of a Chain variable. `check_chain` shows what is wrong with it."""
    with suppress(Exception), _beside_the_flowgraph():
        return Chain.named(text)
    return None


def check_chain(text: str) -> bool:
    try:
        with _beside_the_flowgraph():
            Chain.named(text)
    except Exception as error:
        _block_being_validated().add_error_message(str(error))
    return True


@contextmanager
def _beside_the_flowgraph() -> Iterator[None]:
    """Companion runs a flowgraph in its folder, but checks it from wherever it was started."""
    flowgraph = _caller_with("grc_file_path")
    token = FOLDER.set(os.path.dirname(getattr(flowgraph, "grc_file_path", None) or ""))
    try:
        yield
    finally:
        FOLDER.reset(token)


def _block_being_validated() -> Any:
    return _caller_with("is_block")


def _caller_with(attribute: str) -> Any:
    frame = inspect.currentframe()
    while frame is not None and not getattr(frame.f_locals.get("self"), attribute, False):
        frame = frame.f_back
    return frame and frame.f_locals["self"]


def _refusal(block: Any) -> str | None:
    try:
        with without_compiling(), _beside_the_flowgraph(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are given when the graph runs
            block.parent_flowgraph.evaluate(block.templates.render("make").strip())
    except NotCompiledError:  # constructors check their arguments before they use a kernel
        return None
    except Exception as error:
        return str(error)
    return None


def _flag_sliders(block: Any, fixed: tuple[str, ...]) -> None:
    """A flag is no error, because the flowgraph still runs."""
    from gnuradio.grc.core import Messages

    moving = _moving_variables(block.parent_flowgraph)
    for field in (block.params[name] for name in fixed):
        label = field.name.removesuffix(_IGNORED)
        is_moved = field.hide != "all" and bool(_names_in([field]) & moving)
        if is_moved and field.name == label:
            Messages.send_warning(f"{block.name}: {label} cannot change while the graph runs")
        field.name = label + _IGNORED * is_moved


def _moving_variables(flowgraph: Any) -> set[str]:
    """The GUI controls, and the variables that depend on them."""
    moving: set[str] = set()
    for variable in flowgraph.get_variables():  # each comes after those that it uses
        fields = (field for key, field in variable.params.items() if key != "id")
        is_control = "qtgui" in variable.key and "label" not in variable.key
        if is_control or _names_in(fields) & moving:
            moving.add(variable.name)
    return moving


def _names_in(fields: Any) -> set[str]:
    code = (field.get_value() for field in fields if not field.is_enum() and field.key != "comment")
    return set(re.findall(r"(?<![\w.'\"])[A-Za-z_]\w*\b(?!=[^=])", " ".join(code)))
