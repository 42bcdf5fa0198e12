"""How design objects show themselves in a notebook."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._display import bundle
from ..channel import Fading
from ..coding import ConvolutionalCode
from ..coding.block import BlockCode
from ..coding.ldpc import LdpcCode
from ..coding.polar import PolarCode
from ..coding.tcm import TcmCode
from ..coding.turbo import TurboCode
from ..equalization import Equalizer
from ..modulation import Constellation, Pulse
from ..source import Quantizer
from ..trellis import Trellis
from ._figures import as_bytes, new_figure
from ._signals import constellation

_MAX_BRANCHES, _MAX_CELLS = 1024, 1 << 23


def shown(design: Any) -> dict[str, Any]:
    """Empty for an object that has no picture."""
    for kind, (size, draw) in _PICTURES.items():
        if isinstance(design, kind):
            figure = new_figure(*size)
            if draw(figure, design) is not False:
                return bundle(png=as_bytes(figure))
    return {}


def _pulse(figure: Any, pulse: Pulse) -> None:
    left, right = figure.subplots(1, 2)
    left.plot((np.arange(len(pulse.taps)) - pulse.delay) / pulse.sps, pulse.taps.real, ".-", ms=3)
    left.set(xlabel="Time (symbols)", ylabel="Amplitude")
    _gain(right, pulse.taps, pulse.sps)


def _equalizer(figure: Any, equalizer: Equalizer) -> None:
    left, right = figure.subplots(1, 2)
    left.stem(abs(equalizer.taps), basefmt=" ")
    left.set(xlabel="Tap", ylabel="Magnitude")
    for name in "channel", "taps":
        _gain(right, getattr(equalizer, name), 1, name)
    right.legend()


def _gain(axes: Any, taps: np.ndarray, sps: int, label: str = "") -> None:
    size = max(2048, len(taps))
    power = abs(np.fft.fftshift(np.fft.fft(taps, size))) ** 2 / sps
    places = (np.arange(size) / size - 0.5) * sps
    axes.plot(places, 10 * np.log10(power.clip(1e-8 * power.max())), label=label)
    axes.set(xlabel="Frequency (cycles per symbol)", ylabel="Gain (dB)")
    axes.grid(color="0.9")


def _trellis(figure: Any, trellis: Trellis) -> bool:
    if trellis.next_state.size > _MAX_BRANCHES:
        return False
    axes, width = figure.subplots(), max(1, int(trellis.output.max()).bit_length())
    for (state, word), following in np.ndenumerate(trellis.next_state):
        axes.plot([0, 1], [state, following], "o--" if word % 2 else "o-", c="C0", lw=0.8, ms=3)
    if trellis.states <= 16 and trellis.inputs <= 4:
        outputs = (" ".join(f"{output:0{width}b}" for output in row) for row in trellis.output)
        axes.set_yticks(range(trellis.states), [f"{o}   [{s}]" for s, o in enumerate(outputs)])
    axes.set(xticks=[], xlabel="One step; odd inputs are dashed", ylabel="Outputs [state]")
    axes.invert_yaxis()
    return True


def _matrix(figure: Any, code: BlockCode | LdpcCode) -> bool:
    if code.n * (code.n - code.k) > _MAX_CELLS:
        return False
    is_block = isinstance(code, BlockCode)
    matrix = code.generator if isinstance(code, BlockCode) else code.parity_check
    axes, (rows, columns) = figure.subplots(), matrix.nonzero()
    axes.plot(columns, rows, "sk", ms=max(0.5, 200 / max(matrix.shape[1], 3 * matrix.shape[0])))
    axes.set(xlim=(-1, matrix.shape[1]), ylim=(matrix.shape[0], -1), xlabel="Bit", ylabel="Row")
    axes.set_title(
        f"{'Generator' if is_block else 'Parity checks'} of the ({code.n}, {code.k}) code"
    )
    axes.locator_params(integer=True)
    return True


def _polar(figure: Any, code: PolarCode) -> None:
    axes = figure.subplots()
    axes.vlines(np.setdiff1d(np.arange(code.n), code.frozen), 0, 1)
    axes.set(xlim=(-1, code.n), yticks=[], xlabel="Bit channel", title="Those that are not frozen")


def _profile(figure: Any, fading: Fading) -> None:
    axes, levels = figure.subplots(), np.asarray(fading.powers_db)
    axes.stem(np.asarray(fading.delays) * 1e6, levels, bottom=levels.min() - 5, basefmt=" ")
    axes.set(xlabel="Delay (\u00b5s)", ylabel="Power (dB)", title="Power delay profile")


def _staircase(figure: Any, quantizer: Quantizer) -> None:
    axes, inputs = (
        figure.subplots(),
        1.2 * np.linspace(quantizer.levels[0], quantizer.levels[-1], 2000),
    )
    axes.plot(inputs, quantizer.quantize(inputs))
    axes.set(xlabel="Input", ylabel="Level")


_PICTURES: dict[Any, tuple[tuple[float, float], Callable[[Any, Any], Any]]] = {
    Constellation: ((4.6, 4.4), lambda figure, points: constellation(points, ax=figure.subplots())),
    Pulse: ((8, 3), _pulse),
    Equalizer: ((8, 3), _equalizer),
    Trellis: ((4.5, 4), _trellis),
    (ConvolutionalCode, TcmCode): ((4.5, 4), lambda figure, code: _trellis(figure, code.trellis)),
    TurboCode: ((4.5, 4), lambda figure, code: _trellis(figure, code.component.trellis)),
    (BlockCode, LdpcCode): ((6, 3.2), _matrix),
    PolarCode: ((7, 1.6), _polar),
    Fading: ((6, 3), _profile),
    Quantizer: ((4, 3.6), _staircase),
}
