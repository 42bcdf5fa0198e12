"""Spreads the windows of turbo frames over the vector lanes, as tables for `max_log`."""

from typing import NamedTuple

import numpy as np

from ...jit.simd import LANES
from ..convolutional import ConvolutionalCode
from ..interleaver import Interleaver
from .shuffle import Shuffle, lane_masks, planned

#: In place of a code bit's place in its frame.
NOT_SENT = -1
# These are in steps per bit of the component's memory.
_MARGIN, _SHORTEST_WINDOW = 4, 30


class Layout(NamedTuple):
    """Where everything lies. A cell is `row * LANES + lane`."""

    #: Each lane takes this many of the received LLRs, from this place in a group of frames.
    starts: np.ndarray
    length: int
    #: From those, and a last row of known zeros, to each decoder's [output bit, row, lane].
    channel: Shuffle
    #: From the other decoder's cell of each message bit.
    priors: Shuffle
    #: For each message bit of the first frame: its cell in decoder 2.
    message: np.ndarray
    #: A mask of the lanes that begin a frame.
    first_lanes: int
    states: int
    windows: int
    margin: int


def lane_layout(
    component: ConvolutionalCode, interleaver: Interleaver, places: np.ndarray
) -> Layout:
    """A long frame fills all lanes with its windows; short ones share the lanes.

    Frames are taken to lie between endless known zeros, which hold both ends in state 0.
    """
    size, steps, memory = interleaver.length, places.shape[1], component.memory
    margin = _MARGIN * memory
    windows = min(LANES, 1 << max(0, (steps // (_SHORTEST_WINDOW * memory)).bit_length() - 1))
    hop = -(-size // windows)
    frame, window = np.divmod(np.arange(LANES), windows)
    step = np.arange(hop + 2 * margin)[:, None] - margin + window * hop
    inside = (step >= 0) & (step < steps)

    # Each window takes an equal part of the LLRs, and the last also takes the tails.
    sent = int(places.max()) + 1
    part = (sent - 2 * memory * component.n) // windows
    length = sent - part * (windows - 1)
    place = places.transpose(0, 2, 1)[:, :, step.clip(0, steps - 1)]
    owner = np.minimum(place // part, windows - 1)
    received = (place - owner * part) * LANES + frame * windows + owner
    channel = np.where(inside, received, length * LANES).reshape(2, -1, LANES)

    def cell(steps: np.ndarray) -> np.ndarray:
        return (margin + steps % hop) * LANES + steps // hop

    orders = interleaver.inverse.permutation, interleaver.permutation
    others = np.array([cell(order)[step.clip(0, size - 1)] + frame * windows for order in orders])

    return Layout(
        starts=frame * sent + window * part,
        length=length,
        channel=planned(channel, (~inside | (place != NOT_SENT)).reshape(channel.shape)),
        priors=planned(others, np.broadcast_to(inside & (step < size), others.shape)),
        message=cell(orders[0]).astype(np.uint32),
        first_lanes=int(lane_masks(window == 0)),
        states=component.trellis.states,
        windows=windows,
        margin=margin,
    )
