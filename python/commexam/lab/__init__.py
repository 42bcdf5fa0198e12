"""The laboratory: theory, and error rates measured beside it. It needs no GNU Radio."""

from . import theory

__all__ = ["theory"]
