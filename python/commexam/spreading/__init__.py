"""Direct-sequence spread spectrum: codes, spreading and RAKE reception."""

from .code import SpreadingCode

__all__ = ["SpreadingCode"]
