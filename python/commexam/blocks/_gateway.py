"""A quicker way from GNU Radio's scheduler into Python."""

import ctypes
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from gnuradio import gr

_Memory: Any = ctypes.c_char * sys.maxsize
_address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


class ArrayBlock(gr.basic_block):
    """GNU Radio's own gateway builds a class for each port in each call: 0.1 ms, under the GIL."""

    def __init__(self, name: str, inputs: list[np.dtype], outputs: list[np.dtype]) -> None:
        super().__init__(name, inputs, outputs)
        self._port_types = inputs, outputs

    def handle_general_work(self, room: int, counts: list[int], inputs: Any, outputs: Any) -> int:
        input_types, output_types = self._port_types
        return self.general_work(
            _arrays(inputs, input_types, counts),
            _arrays(outputs, output_types, [room] * len(outputs)),
        )


def _arrays(pointers: Any, types: list[np.dtype], counts: Sequence[int]) -> list[np.ndarray]:
    return [
        np.frombuffer(_Memory.from_address(_address(pointer, None)), kind, count)
        for pointer, kind, count in zip(pointers, types, counts, strict=True)
    ]
