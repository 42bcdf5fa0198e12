"""The simulated channel: multipath, fading, noise and the impairments of a radio."""

from .model import Channel

__all__ = ["Channel"]
