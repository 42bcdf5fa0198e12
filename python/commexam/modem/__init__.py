"""Packet modems: frames, synchronisation, transmitters and receivers."""

from ..sync.frame import Frame
from . import catalogue  # noqa: F401 - it lists the modes for `Mode.named`
from .mode import Mode

__all__ = ["Frame", "Mode"]
