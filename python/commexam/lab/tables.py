"""Numbers from files as MATLAB, Octave or a spreadsheet saves them."""

from ..text.tables import read_bits, read_matrix, read_vector

__all__ = ["read_bits", "read_matrix", "read_vector"]
