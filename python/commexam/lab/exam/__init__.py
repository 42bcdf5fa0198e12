"""Exam sheets. A `kind` draws a problem, `design` solves it, and `sheets` lays both out."""

from . import channels, codes, signals  # noqa: F401 - they fill KINDS
from .kind import KINDS

__all__ = ["KINDS"]
