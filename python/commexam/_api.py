"""The public names that need no GNU Radio. Each package lists its own in `__all__`."""

from .chain import *
from .channel import *
from .coding import *
from .coding.block import *
from .coding.ldpc import *
from .coding.polar import *
from .coding.reed_solomon import *
from .coding.tcm import *
from .coding.turbo import *
from .equalization import *
from .modem import *
from .modulation import *
from .modulation.cpm import *
from .multicarrier import *
from .source import *
from .spreading import *
from .stream import *
from .sync.textbook import *
from .trellis import *
