"""Pictures of signals. Each is one call on an array, takes `ax=`, and gives the Axes.

Without `ax` it makes a pyplot figure, which a notebook shows by itself and a script with
`matplotlib.pyplot.show()`.
"""

from ._chains import exit_chart, stages
from ._signals import ccdf, constellation, eye, llrs, signal, spectrum

__all__ = ["ccdf", "constellation", "exit_chart", "eye", "llrs", "signal", "spectrum", "stages"]
