"""Trellis-coded modulation."""

from .code import TcmCode
from .partition import set_partition

__all__ = ["TcmCode", "set_partition"]
