"""Turbo codes, and soft-output decoding of convolutional codes."""

from .code import TurboCode

__all__ = ["TurboCode"]
