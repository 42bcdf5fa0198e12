"""The simulated channel."""

from .model import Channel
from .profile import Fading

__all__ = ["Channel", "Fading"]
