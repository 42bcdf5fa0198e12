"""What the stream link's receiver gives."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..sync.frame import Frame

#: The index of an item, a key and a value.
Tag = tuple[int, str, Any]
_NO_ITEMS, _NO_FLAGS = partial(np.empty, 0, np.complex64), partial(np.empty, 0, bool)


class ChannelEstimate(NamedTuple):
    """What a frame's training has shown of the channel. The fields are those of its `Track`."""

    responses: np.ndarray | None
    reach: int
    tap_variance: float
    noise: np.ndarray
    #: The symbols from one block of training to the next.
    interval: int


@dataclass(frozen=True, kw_only=True)
class StreamFrame(Frame):
    """A frame of a stream. The `items` of all frames, end to end, are the stream.

    | `status` | Meaning |
    |---|---|
    | `"ok"` | All items arrived |
    | `"cut"` | Some of the training was missing, and the items beside it are erased |
    | `"lost"` | The frame was not heard, or none of its training. Its items are all erased |
    | `"end"` | The transmitter closed the stream. There are no items |
    | `"bad_header"` | A preamble without a sound header. If it was ours, it is reported lost too |

    >>> from gnuradio import commexam as cx
    >>> link = cx.StreamLink()
    >>> link.receive(link.transmit([1, -1] * 50)).frames[0].status
    'ok'
    """

    items: np.ndarray = field(default_factory=_NO_ITEMS, repr=False, compare=False)
    #: Which items are zeros that stand in for lost ones.
    erased: np.ndarray = field(default_factory=_NO_FLAGS, repr=False, compare=False)
    #: The tags, with indices that count from the frame's first item.
    tags: list[Tag] = field(default_factory=list, repr=False, compare=False)
    #: The taps that the first items have passed through, one per item.
    channel: np.ndarray = field(default_factory=_NO_ITEMS, repr=False, compare=False)
    #: The index of the first item at the transmitter.
    stream_offset: int | None = None
    #: N0 of the items, and N0 before the equalizer, both on the scale of the items.
    noise_variance: float | None = None
    input_noise_variance: float | None = None
    #: The transmitter's label, or None if it failed its check. A lost frame has the next one's.
    label: bytes | None = None
    #: Whether a new stream begins here, after another one.
    restarted: bool = False
    #: The items that were left out before this frame, because an outage exceeded `max_fill`.
    skipped: int = 0
    _estimate: ChannelEstimate | None = field(default=None, repr=False, compare=False)

    def report(self) -> dict[str, Any]:
        bulky = ("items", "erased", "tags", "channel", "label", "_estimate")
        figures = {name: value for name, value in super().report().items() if name not in bulky}
        return figures | {
            "items": len(self.items),
            "erased": int(self.erased.sum()),
            "restarted": self.restarted,
        }


class ReceivedStream(NamedTuple):
    """All that `StreamLink.receive` heard.

    >>> from gnuradio import commexam as cx
    >>> link = cx.StreamLink()
    >>> len(link.receive(link.transmit([1, -1] * 50)).items)
    100
    """

    items: np.ndarray
    #: Which items are zeros that stand in for lost ones.
    erased: np.ndarray
    #: The stream tags that `stream_receiver` would give, as (index, key, value).
    tags: list[Tag]
    frames: list[StreamFrame]


def gathered(frames: list[StreamFrame]) -> ReceivedStream:
    """The frames end to end."""
    starts = np.cumsum([0, *(len(frame.items) for frame in frames)]).tolist()
    tags = [
        (start + index, key, value)
        for start, frame in zip(starts, frames, strict=False)
        for index, key, value in frame.tags
    ]
    items = np.concatenate([_NO_ITEMS(), *(frame.items for frame in frames)])
    erased = np.concatenate([_NO_FLAGS(), *(frame.erased for frame in frames)])
    return ReceivedStream(items, erased, tags, frames)


def noise_by_item(frame: StreamFrame) -> np.ndarray:
    """N0 of each item, from the frame's tags."""
    starts, values = zip(
        *((at, n0) for at, key, n0 in frame.tags if key == "noise_variance"), strict=True
    )
    return np.repeat(np.array(values, np.float32), np.diff([*starts, len(frame.items)]))


def estimate_of(frame: StreamFrame) -> ChannelEstimate | None:
    return frame._estimate  # noqa: SLF001, RUF100
