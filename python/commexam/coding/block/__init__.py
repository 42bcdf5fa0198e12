"""Binary linear block codes."""

from .code import BlockCode

__all__ = ["BlockCode"]
