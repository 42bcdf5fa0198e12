"""The GNU Radio blocks. Each module names its public ones in `__all__`."""

from .block_codes import *
from .channel import *
from .coding import *
from .cpm import *
from .equalization import *
from .graph import *
from .measurement import *
from .modem import *
from .modulation import *
from .multicarrier import *
from .spreading import *
from .tcm import *
from .turbo import *
