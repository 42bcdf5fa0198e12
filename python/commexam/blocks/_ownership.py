"""Which graph holds a block. GNU Radio keeps no reference to a Python block, and tells none."""

import sys
import threading
import weakref
from collections.abc import Iterator
from types import FrameType
from typing import Any

from gnuradio import gr

_GRACE_SECONDS = 0.5  # for what was produced before an error to reach the sinks


def adopt(child: Any) -> None:
    """Make the graph that is connecting `child` keep it alive, for as long as it lives itself.

    Without this, a block built inside `connect(...)` is freed at once, and the graph crashes.
    """
    owner = _connecting_graph()
    if owner is None or owner is child:
        return
    if "_commexam_children" not in vars(owner):
        owner._commexam_children = {}
        if not isinstance(owner, gr.top_block) and "_owners" not in vars(owner):
            _adopt_when_connected(owner)
    if owner._commexam_children.setdefault(id(child), child) is child:
        child._owners = list({*child._owners, weakref.ref(owner)})


def descendants(graph: Any) -> Iterator[Any]:
    for child in vars(graph).get("_commexam_children", {}).values():
        yield child
        yield from descendants(child)


def stop_graphs_soon(child: Any) -> None:
    """Branches that do not depend on a failed block would otherwise run for ever."""
    for reference in child._owners:
        owner = reference()
        if isinstance(owner, gr.top_block):
            timer = threading.Timer(_GRACE_SECONDS, _stop, [reference])
            timer.daemon = True
            timer.start()
        elif owner is not None:
            stop_graphs_soon(owner)


def _stop(reference: Any) -> None:
    if (graph := reference()) is not None:
        graph.stop()


def _adopt_when_connected(hierarchy: Any) -> None:
    """A user's hierarchical block that holds one of ours must be kept alive as well."""
    reference = weakref.ref(hierarchy)

    def to_basic_block() -> Any:
        adopt(owned := reference())
        return owned._impl.to_basic_block()  # type: ignore[union-attr]

    hierarchy._owners, hierarchy.to_basic_block = [], to_basic_block


def _connecting_graph() -> Any:
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        if frame.f_globals.get("__name__") == gr.hier_block2.__module__:
            graph = frame.f_locals.get("self")
            if isinstance(graph, gr.hier_block2):
                return graph
        frame = frame.f_back
    return None
