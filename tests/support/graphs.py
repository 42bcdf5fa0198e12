"""Small flowgraphs."""

import numpy as np
import pmt
from gnuradio import blocks, commexam, gr

_SUFFIX = {"uint8": "b", "int16": "s", "int32": "i", "float32": "f", "complex64": "c"}


def source(items, tags=(), repeat=False):
    """`tags` are (offset, key, integer value); rows of `items` are vectors."""
    made = [gr.tag_utils.python_to_tag((at, pmt.intern(k), pmt.from_long(v))) for at, k, v in tags]
    width = items.shape[1] if items.ndim > 1 else 1
    make = getattr(blocks, f"vector_source_{_SUFFIX[items.dtype.name]}")
    return make(items.ravel().tolist(), repeat, width, made)


def sink(dtype):
    kind = np.dtype(dtype)
    return getattr(blocks, f"vector_sink_{_SUFFIX[kind.base.name]}")(int(np.prod(kind.shape)))


def tags_of(collector):
    return sorted((tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in collector.tags())


def through(items, *chain, dtype=None, tags=()):
    """`items` through blocks in a row. The output type is needed if the last is not ours."""
    dtype = np.dtype(dtype or chain[-1]._worker._outputs[0])
    graph, collector = gr.top_block(), sink(dtype)
    graph.connect(source(items, tags), *chain, collector)
    commexam.run(graph)
    return np.array(collector.data(), dtype.base).reshape(-1, *dtype.shape)
