"""Exam sheets. A `kind` draws a problem, `design` solves it, and `sheets` lays both out."""

# These fill KINDS, in the order of a course.
from . import signals, channels, codes  # noqa: F401, I001
from .kind import KINDS

__all__ = ["KINDS"]
