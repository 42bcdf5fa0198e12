"""The measurements of a recording as a report, with what to do next."""

from dataclasses import dataclass
from math import log10
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...io.conversion import HARMFUL_CLIPPING
from ...plot import spectrum
from ...plot._figures import new_figure
from ...text.units import spelled
from .band import Survey
from .recognition import STREAM, Recognised
from .scan import Scan

_NEAR_CENTRE = 0.01  # cycles per modem sample; every mode searches that far
_JSON_VERSION = 1


def frequency_text(cycles: float, rate: float | None, sign: str = "") -> str:
    if rate is None:
        return f"{cycles:{sign}.3g} cycles per sample"
    return spelled(round(cycles * rate, 1), digits=4, sign=sign)


def description(band: Survey, rate: float | None) -> str:
    """One sentence."""
    if band.centre is None or band.bandwidth is None:
        tones = [frequency_text(frequency, rate, "+") for frequency, _ in band.spurs[:1]]
        return (
            "There is no signal, only noise" + "".join(f" and a tone at {t}" for t in tones) + "."
        )
    text = (
        f"A signal {frequency_text(band.bandwidth, rate)} wide lies at "
        f"{frequency_text(band.centre, rate, '+')}, with an SNR of {_db(band.snr):.0f} dB"
    )
    if band.samples_per_symbol:
        text += f": {band.family} at {band.samples_per_symbol:.4g} samples per symbol"
    return text + "."


@dataclass(frozen=True)
class Findings:
    scan: Scan
    band: Survey
    recognised: Recognised | None
    #: The share of the samples.
    clipped: float
    sample_rate: float | None

    def summary(self) -> dict[str, Any]:
        band, rate, sps = self.band, self.sample_rate, self.band.samples_per_symbol
        bursts, duty = self._bursts()
        return {
            "version": _JSON_VERSION,
            "samples": self.scan.count,
            "sample_rate": rate,
            "level_db": _db(self.scan.power),
            "clipped": self.clipped,
            "dc_db": _db(abs(self.scan.dc) ** 2),
            "noise_floor_db": _db(band.noise),
            "spurs": [{"frequency": at, "level_db": _db(power)} for at, power in band.spurs],
            "signal": band.centre is not None,
            "centre": band.centre,
            "bandwidth": band.bandwidth,
            "snr_db": band.snr and _db(band.snr),
            "family": band.family,
            "samples_per_symbol": sps,
            "symbol_rate": rate / sps if rate and sps else None,
            "bursts": bursts,
            "duty_cycle": duty,
            "mode": self.recognised and self.recognised.name,
            "options": self.options(),
            "advice": self.advice(),
        }

    def __str__(self) -> str:
        facts, rate = self.summary(), self.sample_rate
        spurs = [
            f"{frequency_text(spur['frequency'], rate, '+')} at {spur['level_db']:.0f} dB"
            for spur in facts["spurs"]
        ]
        rows = {
            "Samples": f"{facts['samples']}" + (f" at {spelled(rate, 'S/s')}" if rate else ""),
            "Level": f"{facts['level_db']:.1f} dB, with DC at {facts['dc_db']:.1f} dB",
            "Clipped": f"{self.clipped:.2%}",
            "Noise floor": f"{facts['noise_floor_db']:.1f} dB, across the whole sample rate",
            "Spurs": ", ".join(spurs) or "none",
        }
        if facts["signal"]:
            rows["Bursts"] = f"{facts['bursts']}, on for {facts['duty_cycle']:.0%} of the time"
        if facts["symbol_rate"]:
            rows["Symbol rate"] = spelled(facts["symbol_rate"], "Bd", digits=5)
        return "\n".join([*(f"{k:12} {v}" for k, v in rows.items()), "", *facts["advice"]])

    def options(self) -> list[str] | None:
        """Those with which `rx`, `frames` or `bert` would receive it."""
        if self.recognised is None or self.band.centre is None:
            return None
        (name, ratio, _), rate = self.recognised, self.sample_rate or 1e6
        words = [] if name == STREAM else ["--mode", name]
        is_off_centre = abs(self.band.centre) * ratio > _NEAR_CENTRE
        if ratio != 1 or is_off_centre:  # Without a known rate, only the ratios count.
            words += ["--device-rate", f"{rate:.0f}", "--sample-rate", f"{rate / ratio:.0f}"]
        return words + ["--lo-offset", f"{self.band.centre * rate:.0f}"] * is_off_centre

    def advice(self) -> list[str]:
        """What was found, and then the options or the one thing to change."""
        found, lines = self.recognised, [description(self.band, self.sample_rate)]
        options = " ".join(self.options() or ["no options"])
        if found and found.name == STREAM:
            lines.append(f"It is our stream link, which `bert` also sends. Receive with {options}")
        elif found:
            lines.append(f"It is our mode {found.name}. Receive with {options}")
        if self.clipped > HARMFUL_CLIPPING:
            lines.append(f"{self.clipped:.1%} of the samples are clipped: lower the gain.")
        elif self.band.centre is None:
            lines.append(
                "Check that the transmitter is on and the frequency right; raise the gain."
            )
        elif found and not found.is_decoded:
            lines.append("Its headers arrive but its payloads fail: it needs more signal.")
        elif not found and _db(self.band.snr) < 3:
            lines.append("It is too weak to recognise: it needs more signal.")
        elif not found:
            lines.append("It is none of our modes with their usual options.")
        return lines

    def figure(self) -> Figure:
        figure, scan, rate = new_figure(9, 8), self.scan, self.sample_rate
        top, middle, bottom = figure.subplots(3)
        spectrum(scan.excerpt, rate, ax=top).set_title("Spectrum of the loudest stretch")
        unit, label = (1 / rate, "Time (s)") if rate else (1, "Time (samples)")
        rows = 10 * np.log10(scan.waterfall.rows + 1e-20)
        extent = 0, len(rows) * scan.waterfall.span * unit, -0.5, 0.5
        floor = max(np.percentile(rows, 5), rows.max() - 80)
        image = middle.imshow(rows.T, aspect="auto", origin="lower", extent=extent, vmin=floor)
        middle.set(title="Waterfall", xlabel=label, ylabel="Frequency (cycles per sample)")
        figure.colorbar(image, ax=middle, label="Power (dB)")
        power = 10 * np.log10(scan.envelope.rows + 1e-12)
        bottom.plot(np.arange(len(power)) * scan.envelope.span * unit, power, linewidth=0.7)
        bottom.set(title="Envelope", xlabel=label, ylabel="Power (dB)", xlim=extent[:2])
        return figure

    def _bursts(self) -> tuple[int, float]:
        """How many there are, and their share of the time."""
        band, envelope = self.band, self.scan.envelope
        if band.snr is None or band.bandwidth is None:
            return 0, 0.0
        # A weak signal is averaged until it stands six deviations above the noise.
        strength = band.snr * band.bandwidth
        needed = max(200 * (1 + 1 / strength) ** 2, 64 / band.bandwidth)
        width = min(int(np.ceil(needed / envelope.span)), len(envelope.rows))
        power = np.convolve(envelope.rows, np.ones(width) / width, "valid")
        is_on = power > band.noise * (1 + min(strength / 2, np.sqrt(strength)))
        return int(np.count_nonzero(np.diff(np.r_[0, is_on]) == 1)), float(is_on.mean())


def _db(power: float | None) -> float:
    return 10 * log10(max(power or 0, 1e-20))
