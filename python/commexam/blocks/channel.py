"""The simulated channel as blocks: one set by its noise variance, one by Eb/N0."""

import inspect
from typing import Any

from .._setters import setter
from ..channel.model import Channel, ChannelSetters, noise_for
from ..channel.seeds import DEFAULT_SEED
from ._base import StreamBlock
from ._grc import Field, grc

__all__ = ["channel_model", "ebn0_channel"]

# The blocks take their arguments, and the help for them, from `Channel`.
_ARGUMENTS = inspect.signature(Channel)
_HELP = (inspect.getdoc(Channel) or "").partition("\n\nArgs:")[2].partition("\n\n>>>")[0]
_LABELS = {
    "clock_ppm": "Clock error (ppm)",
    "dc_offset": "DC offset",
    "iq_gain_db": "IQ gain imbalance (dB)",
    "iq_phase": "IQ phase imbalance",
    "linewidth": "Phase noise linewidth",
    "inverted": "Inverted spectrum",
}
_MINOR: dict[str, Any] = {
    name: Field(
        label=_LABELS.get(name, name.replace("_", " ").capitalize().replace(" db", " (dB)")),
        minor=True,
    )
    for name in list(_ARGUMENTS.parameters)[3:]
} | {
    "seed": Field("0", "Seed", dtype="raw", minor=True),
    "fading": Field("None", "Fading", dtype="raw", minor=True),
    "replay": Field("None", "Replay", dtype="raw", minor=True),
}


class _ChannelBlock(ChannelSetters, StreamBlock):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        if options.get("seed") == 0:  # Companion passes the default like any other value.
            options["seed"] = DEFAULT_SEED
        super().__init__(Channel(*arguments, **options))

    def _set(self, **changes: Any) -> None:
        with self._lock:
            for name, value in changes.items():
                getattr(self._processor, f"set_{name}")(value)


@grc(
    "Channel",
    "Channels",
    echoes=Field(label="Channel taps"),
    frequency_offset=Field(label="Carrier offset"),
    **_MINOR,
)
class channel_model(_ChannelBlock):
    """A simulated radio channel. It adds no delay of its own, and only a clock error changes the
    length of the stream.

    In order, it applies the transmitter's amplifier, settling carrier and collisions; multipath,
    delay and clock error; carrier offset and phase noise; interference, clicks and noise; and the
    receiver's IQ imbalance, inversion, gain and DC.

    Input: samples.
    Output: samples.
    """

    __doc__ = f"{inspect.cleandoc(__doc__ or '')}\n\nArgs:{_HELP}"
    __signature__ = _ARGUMENTS

    set_noise_variance = setter("noise_variance")


@grc(
    "Eb/N0 Channel",
    "Channels",
    like=channel_model,
    ebn0_db=Field("10", "Eb/N0 (dB)"),
    symbol_energy=Field(minor=True),
)
class ebn0_channel(_ChannelBlock):
    """The Channel block, with its noise set by Eb/N0: the noise variance is Symbol energy / (Bits
    per symbol * Eb/N0). Eb is the energy sent, so channel taps whose squares do not add up to 1
    change what arrives.

    Input: samples.
    Output: samples.

    Args:
        ebn0_db: -90 to 200.
        bits_per_symbol: message bits, so 3 for 16-QAM under a code of rate 3/4.
        symbol_energy: the sum of the squared magnitudes of a symbol's samples. It is 1 after
            Mapper, RRC Shaper and Spreader, and the samples per symbol after an MSK, GMSK or CPM
            modulator. Add the share of any prefix and pilots.
    """

    _ebn0_db: float
    _bits: float
    _energy: float

    def __init__(
        self,
        ebn0_db: float,
        bits_per_symbol: float = 1.0,
        symbol_energy: float = 1.0,
        *arguments: Any,
        **options: Any,
    ) -> None:
        super().__init__(0.0, *arguments, **options)
        self._set_noise(ebn0_db, bits_per_symbol, symbol_energy)

    __signature__ = inspect.Signature(
        [
            *[*inspect.signature(__init__).parameters.values()][1:4],
            *[*_ARGUMENTS.parameters.values()][1:],
        ]
    )

    @property
    def noise_variance(self) -> float:
        """N0, ahead of the gain: what a soft demapper or an equalizer asks for."""
        return noise_for(self._ebn0_db, self._bits, self._energy)

    def set_ebn0_db(self, ebn0_db: float) -> None:
        self._set_noise(ebn0_db, self._bits, self._energy)

    def set_bits_per_symbol(self, bits_per_symbol: float) -> None:
        self._set_noise(self._ebn0_db, bits_per_symbol, self._energy)

    def set_symbol_energy(self, symbol_energy: float) -> None:
        self._set_noise(self._ebn0_db, self._bits, symbol_energy)

    def _set_noise(self, ebn0_db: float, bits_per_symbol: float, symbol_energy: float) -> None:
        variance = noise_for(ebn0_db, bits_per_symbol, symbol_energy)
        with self._lock:
            self._ebn0_db, self._bits, self._energy = ebn0_db, bits_per_symbol, symbol_energy
            self._set(noise_variance=variance)
