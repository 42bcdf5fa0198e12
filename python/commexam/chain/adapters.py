"""From design objects, and the words that name receivers and waveforms, to steps."""

from dataclasses import replace
from typing import Any

from .. import _checks as check
from ..coding import Interleaver, Scrambler
from ..coding.tcm import TcmCode
from ..equalization import Equalizer, PartialResponse, SequenceDetector
from ..modulation import Constellation, Pulse
from ..modulation.constellation import usual_name
from ..modulation.cpm import Cpm, Fsk
from ..modulation.differential import Dpsk
from ..multicarrier import DmtLoading, OfdmProfile
from ..spreading import SpreadingCode
from . import antennas, codes, modulations, waveforms
from .equalizers import EqualizerStep, FrequencyDomain, Trained
from .options import Options
from .own import OwnDecoder, OwnDemapper, own_step
from .steps import CodeStep, ModulationStep, Step, WaveformStep
from .user_code import load

MODULATIONS = (Constellation, TcmCode, Dpsk, Cpm, Fsk, PartialResponse)
CODES: tuple[Any, ...] = tuple(codes.CODES)
EQUALIZERS = ("zf", "mmse", "dfe")
#: These words choose the detector of a modulation, and the others add a waveform.
DETECTORS = ("mlse", "coherent", "noncoherent")
ANTENNAS = ("alamouti", "mimo")
WAVEFORMS = (*EQUALIZERS, "lms", "rls", "fde", "ofdm", "dmt", "rake", "rrc", "oqpsk")


def steps_of(stage: Any, options: Options) -> list[Step]:
    """For a design object, or for the user's own class, object or function."""
    name = name_of(stage)
    if isinstance(stage, CODES):
        return [code_step(stage, options)]
    if isinstance(stage, MODULATIONS):
        return [modulation_step(stage, None, options)]
    if isinstance(stage, SequenceDetector):
        check.instance("a stage", stage, SequenceDetector, "detect", "soft_detect")
        return [modulation_step(stage.constellation, "mlse", options)]
    if isinstance(stage, DmtLoading):
        prefix = options.take("cp_len", stage.fft_len // 4)
        tones = waveforms.RealMulticarrier.of(stage.fft_len, prefix)
        return [modulations.Loaded(stage, name=f"{stage.total_bits} bits on tones"), tones]
    for kind, step in _PLAIN.items():
        if isinstance(stage, kind):
            return [step(stage, name=name)]
    return [own_step(stage, name)]


def code_step(code: Any, options: Options, has_llrs: bool = True) -> CodeStep:
    step, settings, is_algebraic = next(v for k, v in codes.CODES.items() if isinstance(code, k))
    usual = "hard" if is_algebraic or not has_llrs else "soft"
    hard = check.choice("decisions", options.take("decisions", usual), ("hard", "soft")) == "hard"
    decoder = _own_half(OwnDecoder, "decoder", options)
    further = [options.some(*settings)] if settings and not decoder else []
    name = name_of(code) + (f", {decoder.name}" if decoder else "")
    return step(code, *further, hard=hard, decoder=decoder, name=name)


def modulation_step(signal: Any, detector: str | None, options: Options) -> ModulationStep:
    def takes(*detectors: str) -> None:
        if detector is not None:
            check.choice("its receiver", detector, detectors or WAVEFORMS)

    name = name_of(signal) + (f", {detector}" if detector else "")
    if isinstance(signal, TcmCode):
        takes()
        return modulations.TrellisCoded(signal, name=name)
    if isinstance(signal, PartialResponse):
        takes("mlse")
        given = options.take("detection", "sequence")
        detection = check.choice("detection", given, ("sequence", "symbol"))
        return modulations.Correlative(signal, detection, name=name)
    if isinstance(signal, Dpsk):
        takes("noncoherent")
        return modulations.Differential(signal, name=name)
    if isinstance(signal, Fsk):
        takes("coherent", "noncoherent")
        return modulations.Orthogonal(signal, detector == "coherent", name=name)
    if isinstance(signal, Cpm):
        takes("coherent", "noncoherent")
        window = None
        if detector == "noncoherent":
            given = options.take("window", 5 if signal.order == 2 else 3)
            window = check.integer("window", given, 1, 12)
        return modulations.Continuous(signal, window, name=name)
    if detector == "mlse":
        return modulations.SequenceDetected(signal, name=name)
    takes()
    demapper = _own_half(OwnDemapper, "demapper", options)
    return modulations.Mapped(
        signal, demapper, name=name + (f", {demapper.name}" if demapper else "")
    )


def waveform_step(word: str, options: Options) -> WaveformStep:
    step: WaveformStep
    if word == "ofdm":
        profile = options.take("profile") or options.call(OfdmProfile.full, fft_len=64, cp_len=16)
        if isinstance(profile, str):
            raise ValueError("profile takes an OfdmProfile, from Python; or give fft_len, cp_len")
        step = waveforms.Multicarrier(check.instance("profile", profile, OfdmProfile))
    elif word in ANTENNAS:
        step = options.call((antennas.Alamouti if word == "alamouti" else antennas.Multiplexed).of)
    elif word in ("lms", "rls"):
        settings = options.some("delay", "step" if word == "lms" else "forgetting")
        step = options.call(Trained.of, word, settings)
    elif word == "fde":
        step = options.call(FrequencyDomain.of)
    elif word == "dmt":
        step = options.call(waveforms.RealMulticarrier.of)
    elif word == "rake":
        chips = options.take("chips", SpreadingCode.m_sequence(5))
        code = chips if isinstance(chips, SpreadingCode) else SpreadingCode(chips)
        step = waveforms.Spread(waveforms.unit_energy(code))
    elif word == "rrc":
        step = waveforms.Shaped(options.call(Pulse.rrc, sps=4, rolloff=0.35))
    elif word == "oqpsk":
        step = waveforms.Offset(options.call(Pulse.rrc, sps=2, rolloff=0.35))
    else:
        step = EqualizerStep(word, check.integer("ntaps", options.take("ntaps", 31), 1, 1024))
    return replace(step, name=word)


def name_of(stage: Any) -> str:
    """A short name, where the user has given none."""
    if isinstance(stage, Constellation):
        return usual_name(stage) or "custom"
    if isinstance(stage, Dpsk):
        return stage.name
    if isinstance(stage, TcmCode):
        return "tcm"
    if isinstance(stage, CODES):
        return f"{type(stage).__name__.removesuffix('Code').lower()}-{stage.rate}"
    if isinstance(stage, (*MODULATIONS, *_PLAIN)):
        return type(stage).__name__.lower()
    return getattr(getattr(stage, "func", stage), "__name__", type(stage).__name__)


def _own_half(kind: Any, option: str, options: Options) -> Any:
    """From `FILE.py:NAME`, or in Python from the function itself."""
    if (given := options.take(option)) is None:
        return None
    function, name = load(given) if isinstance(given, str) else (given, name_of(given))
    if not callable(function) or isinstance(function, type):
        raise ValueError(f"{option} must be a function, and {name} is none")
    return kind(f"{option} {name}", function)


_PLAIN: dict[type, Any] = {
    Interleaver: codes.Interleaved,
    Scrambler: codes.Scrambled,
    Pulse: waveforms.Shaped,
    OfdmProfile: waveforms.Multicarrier,
    SpreadingCode: waveforms.Spread,
    Equalizer: EqualizerStep,
}
