"""The two encoders of a turbo code, which take eight steps at a time by table."""

from math import lcm
from typing import NamedTuple

import numpy as np

from ..._items import bit_table, gathered_bits
from ...jit import kernel
from ...jit.simd import LANES, aligned_empty, load, load_word, store
from ...trellis.trellis import Walker, tail_inputs
from ..convolutional import ConvolutionalCode
from ..interleaver import Interleaver


class _Tables(NamedTuple):
    permutation: np.ndarray
    #: By `state * 256 + input byte`: the state eight steps later, and each parity output's byte.
    state_after_byte: np.ndarray
    parity_of_byte: np.ndarray
    #: [phase of the puncturing, stream, byte]: its bits in their places among those that eight
    #: steps send, in whole vectors. The streams are the message and each parity output.
    placed: np.ndarray
    sent_in_phase: np.ndarray
    #: The last steps and the tails are taken one by one, from the trellis.
    next_state: np.ndarray
    output: np.ndarray
    tail_inputs: np.ndarray
    #: The places of their code bits among their outputs [encoder, step, bit].
    last_places: np.ndarray


class TurboEncoder:
    """`sent` gives the place of each code bit among the outputs [encoder, step, bit]."""

    def __init__(
        self,
        component: ConvolutionalCode,
        interleaver: Interleaver,
        puncture: np.ndarray,
        sent: np.ndarray,
    ) -> None:
        trellis, width, size = component.trellis, component.n, interleaver.length
        states, byte = np.divmod(np.arange(trellis.states << 8), 256)
        words, ends = Walker(trellis).walk(bit_table(8)[byte], states)
        parity = [np.packbits(words >> width - 1 - bit & 1) for bit in range(1, width)]
        steps, whole = size + component.memory, size - size % 8
        encoder, step, bit = np.unravel_index(sent, (2, steps, width))
        step = step - whole
        places = (encoder * (steps - whole) + step) * width + bit
        self._tables = _Tables(
            interleaver.permutation.astype(np.uint32),
            ends.astype(np.uint16),
            np.column_stack(parity),
            *_placed_bits(puncture, 2 * width - 1),
            trellis.next_state.astype(np.uint16),
            trellis.output.astype(np.uint16),
            tail_inputs(trellis, component.memory),
            places[step >= 0],
        )

    def encode(self, bits: np.ndarray, code_bits: np.ndarray) -> None:
        """Fill `code_bits` from whole frames of `bits`."""
        _encode(self._tables, np.require(bits, requirements=["C", "W"]), code_bits)


def _placed_bits(puncture: np.ndarray, streams: int) -> tuple[np.ndarray, np.ndarray]:
    phases = np.resize(puncture, lcm(len(puncture), 8 * streams)).reshape(-1, 8, streams)
    counts = phases.sum(axis=(1, 2), dtype=np.int64)
    placed = np.zeros((len(phases), streams, 256, -(-counts.max() // LANES) * LANES), np.uint8)
    for table, is_sent in zip(placed, phases, strict=True):
        step, stream = np.nonzero(is_sent)
        table[stream, :, np.arange(len(step))] = bit_table(8).T[step]
    return placed, counts


@kernel
def _encode(tables: _Tables, bits: np.ndarray, code_bits: np.ndarray) -> None:
    order, placed, parity = tables.permutation, tables.placed, tables.parity_of_byte
    size, (phases, streams, _, row) = len(order), placed.shape
    parities, left, frames = streams // 2, size % 8, len(bits) // size
    steps, width = left + tables.tail_inputs.shape[1], parities + 1
    interleaved, outputs = aligned_empty(size, np.uint8), aligned_empty(2 * steps * width, np.uint8)
    sent = aligned_empty(size * streams + 2 * steps * width + row, np.uint8)
    for frame in range(frames):
        message = bits[frame * size :]
        for i in range(size):
            interleaved[i] = message[order[i]]
        first = second = np.uint64(0)  # These are the states of the two encoders.
        at = phase = 0
        for i in range(0, size - left, 8):
            byte = gathered_bits(load_word(message, i))
            first = first << np.uint64(8) | byte
            second = second << np.uint64(8) | gathered_bits(load_word(interleaved, i))
            table, column = phase * streams * 256, 0
            while column < row:
                merged = load(placed, (table + np.int64(byte)) * row + column)
                for p in range(parities):
                    a = table + (1 + p) * 256 + parity[first, p]
                    b = table + (width + p) * 256 + parity[second, p]
                    merged |= load(placed, a * row + column) | load(placed, b * row + column)
                store(sent, at + column, merged)
                column += LANES
            at += tables.sent_in_phase[np.uint64(phase)]
            phase = phase + 1 if phase + 1 < phases else 0
            first = np.uint64(tables.state_after_byte[first])
            second = np.uint64(tables.state_after_byte[second])

        for encoder in range(2):
            inputs = interleaved if encoder else message
            state = end = second if encoder else first
            for i in range(steps):
                end = state if i == left else end
                u = inputs[size - left + i] if i < left else tables.tail_inputs[end, i - left]
                for bit in range(width):
                    value = tables.output[state, u] >> parities - bit & 1
                    outputs[(encoder * steps + i) * width + bit] = value
                state = np.uint64(tables.next_state[state, u])
        for i in range(len(tables.last_places)):
            sent[at + i] = outputs[tables.last_places[i]]
        length = at + len(tables.last_places)
        target = code_bits[frame * length :]
        for i in range(length):
            target[i] = sent[i]
