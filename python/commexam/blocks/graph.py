"""Running flowgraphs."""

from gnuradio import gr

from ._ownership import descendants

__all__ = ["run"]


def run(flowgraph: gr.top_block) -> None:
    """Run `flowgraph` to its end, and raise the error that stopped one of our blocks, if any.

    `flowgraph.run()` ends too, but returns as if all were well.
    """
    flowgraph.run()
    raise_first_error(flowgraph)


def raise_first_error(flowgraph: gr.top_block) -> None:
    for block in descendants(flowgraph):
        if (error := vars(block).get("error")) is not None:
            raise error
