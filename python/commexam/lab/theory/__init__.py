"""Error rates in theory. Eb/N0 is in dB, and may be an array.

`diversity` is None for white Gaussian noise alone. For Rayleigh fading with known gains and
maximal-ratio combining it is the number of equal branches, or the relative power of each;
Eb/N0 is then the mean over the fading of the sum over the branches.
"""

from ._bounds import block_error_rate, union_bound
from ._capacity import awgn_capacity, bec_capacity, bsc_capacity, capacity_limit_db
from ._craig import q
from ._spectrum import DistanceSpectrum, distance_spectrum
from ._uncoded import bit_error_rate, required_ebn0_db, symbol_error_rate

__all__ = [
    "DistanceSpectrum",
    "awgn_capacity",
    "bec_capacity",
    "bit_error_rate",
    "block_error_rate",
    "bsc_capacity",
    "capacity_limit_db",
    "distance_spectrum",
    "q",
    "required_ebn0_db",
    "symbol_error_rate",
    "union_bound",
]
