"""Packet modems: frames, synchronisation, transmitters and receivers."""

from .channel import Channel
from .frame import Frame
from .mode import Mode

__all__ = ["Channel", "Frame", "Mode"]
