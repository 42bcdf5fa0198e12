"""One open description of a link.

`reading` and `short_form` turn text and objects into `steps`, by way of the `adapters`. A
`Pipeline` runs the steps, and `Chain` is its public face. The user's stages become steps in `own`.
"""

from .chain import Chain
from .protocols import CodeStage, ModulationStage, WaveformStage

__all__ = ["Chain", "CodeStage", "ModulationStage", "WaveformStage"]
