"""What a receiver has seen so far, and what that says about the link."""

from collections import Counter
from typing import Any

from ..io.conversion import HARMFUL_CLIPPING, Meter
from ..modem import Frame
from ..text.units import spelled

_FIGURES = ("snr_db", "evm", "frequency_offset", "clock_ppm", "level_db")
_FAILURES = ("bad_header", "bad_payload", "cut", "other_chain")
_SILENCE_DB = -40  # a little above the noise of 8 bits
_FADE_DB = 6  # by which the SNR of failed frames lies below that of the sound ones
_ADVICE = {
    "interference": "Interference: another signal or a spur is on or beside the channel. If the "
    "sender runs with this --mode and within --max-offset, "
    "try another --freq, a filter, or less --gain.",
    "clicks": "Clicks: impulsive noise spoils the samples. Look for a switching supply, a motor or "
    "a loose connector, or try a sturdier --mode.",
    "fading": "Fading: the signal's level swings, and frames fail in the dips. Move an antenna, "
    "or try fewer --frame-bytes, more signal or a sturdier --mode.",
}


class FrameTally:
    """`rate` is the modem's, and `max_offset` its carrier search in cycles per sample.

    The `meter` sees `ratio` samples for each of the modem's, of which a symbol has `expected_sps`.
    """

    def __init__(
        self,
        meter: Meter,
        rate: float | None,
        max_offset: float,
        ratio: float = 1,
        expected_sps: float | None = None,
    ) -> None:
        self._ratio, self._expected_sps = ratio, expected_sps
        self._measured: tuple[Any, Any] = None, None  # an excerpt, and the band found in it
        self.statuses: Counter[str] = Counter()
        #: The receiver's own count of what it found where no frame was sound.
        self.disturbances: Counter[str] = Counter()
        self._impairments: Counter[str] = Counter()
        self._causes: Counter[str | None] = Counter()  # of the frames that failed
        self._sound_snr_db = 0.0  # the sum
        self._is_inverted = False
        self._meter, self._rate, self._max_offset = meter, rate, max_offset
        self._sums = dict.fromkeys(_FIGURES, 0.0)
        self._counts: Counter[str] = Counter()
        self._has_read_a_header = False
        self._latest: dict[str, float] = {}

    @property
    def search(self) -> str:
        return f"\u00b1{self._offset(self._max_offset, sign='')}"

    def add(self, frame: Frame) -> None:
        """A bad header may be a false alarm, so its figures count only until one has been read."""
        self.statuses[frame.status] += 1
        self._impairments.update([frame.impairment] if frame.impairment else [])
        if frame.ok:
            self._sound_snr_db += frame.snr_db or 0
        else:
            self._causes[frame.impairment or ("fading" if self._is_in_fade(frame) else None)] += 1
        if frame.status == "bad_header":
            if self._has_read_a_header:
                return
        elif not self._has_read_a_header:
            self._has_read_a_header = True
            self._sums, self._counts = dict.fromkeys(_FIGURES, 0.0), Counter()
        if frame.status != "bad_header":
            self._is_inverted = frame.inverted
        for name in _FIGURES:
            if (value := getattr(frame, name)) is not None:
                self._sums[name] += value
                self._counts[name] += 1
                self._latest[name] = value

    def summary(self) -> dict[str, Any]:
        """Counts, and the mean of each figure over the frames that have it."""
        means = self._means()
        offset = means.get("frequency_offset")
        return {
            "frames_ok": self.statuses["ok"],
            "bad_headers": self.statuses["bad_header"],
            "bad_payloads": self.statuses["bad_payload"],
            "frames_cut": self.statuses["cut"],
            **{name: means.get(name) for name in _FIGURES},
            "sample_rate": self._rate,
            "frequency_offset_hz": None if offset is None else self._rate and offset * self._rate,
            "max_offset_hz": self._rate and self._max_offset * self._rate,
            "clipped": self._meter.clipped,
            "inverted": self._is_inverted,
            "impairments": dict(self._impairments),
        }

    def line(self, live: bool = False) -> str:
        """With the mean figures, or `live` with the latest and the level."""
        figures, good = self._latest if live else self._means(), self.statuses["ok"]
        parts = [f"{good} frames ok", f"{self._failed()} failed"]
        if live and self._meter.samples:
            parts.append(f"level {self._meter.level_db:.0f} dB")
        if "snr_db" in figures:
            parts.append(f"SNR {figures['snr_db']:.1f} dB")
        if "frequency_offset" in figures and (live or self._rate):
            parts.append(f"offset {self._offset(figures['frequency_offset'])}")
        if self._meter.clipped:
            parts.append(f"{self._meter.clipped} clipped")
        if self._is_inverted:
            parts.append("spectrum inverted (I and Q swapped)")
        return ", ".join(parts)

    def diagnosis(self) -> tuple[str, str] | None:
        """The likeliest cause of lost frames, as a word and as advice. None if all seems well."""
        meter, seen, snr = self._meter, self.statuses, self._means().get("snr_db")
        at = "" if snr is None else f" at an SNR of {snr:.1f} dB"
        if seen["ok"] and self._failed() == seen["cut"] == 0:
            return None
        if not meter.samples:
            return "no_samples", "No samples came: check --from, and that the sender runs."
        if meter.not_finite > meter.samples / 1000:
            return "not_numbers", (
                "Many samples are NaN or infinite: check --format, and the program that wrote them."
            )
        if seen["other_chain"] > seen["ok"]:
            return "other_chain", (
                "The transmitter sends another chain than this --mode, or its files differ: write "
                "the chain the same way at both ends."
            )
        if meter.clipped > HARMFUL_CLIPPING * meter.samples:
            share = f"{meter.clipped / meter.samples:.1%}"
            return "clipping", f"Clipping in {share} of the samples: lower --gain, or attenuate."
        if cause := self._impairment():
            return cause, _ADVICE[cause]
        if seen["bad_payload"]:
            return "bad_payloads", (
                f"Headers arrive but payloads fail{at}: try more signal, a sturdier --mode, "
                "or fewer --frame-bytes."
            )
        if seen["cut"] > seen["bad_header"]:
            return "cut", "Frames begin but are cut short: samples are missing."
        if seen["bad_header"]:
            return "bad_headers", (
                f"Preambles arrive but headers fail{at}: try more signal, or a wider "
                f"--max-offset than {self.search}; check --mode and --sps."
            )
        if meter.loudest_db < _SILENCE_DB:
            return "silence", (
                f"Silence: the level stays below {meter.loudest_db + 1:.0f} dB. Is the transmitter "
                "on? Check --freq and --antenna, then raise --gain."
            )
        return "no_preamble", f"No preamble. {self.unheard()}"

    def unheard(self) -> str:
        """What the samples hold in place of a frame, and what to change."""
        from ..lab.inspection import band, findings

        if len(excerpt := self._meter.excerpt) < band.MIN_SAMPLES:
            return f"Only {self._meter.samples} samples came."
        if self._measured[0] is not excerpt:
            self._measured = excerpt, band.measure(excerpt)
        found, ratio = self._measured[1], self._ratio
        text = findings.description(found, self._rate and self._rate * ratio)
        if found.centre is None:
            return f"{text} Is the transmitter on? Check --freq, --antenna and --format."
        if self._expected_sps and found.samples_per_symbol:
            excess = found.samples_per_symbol / ratio / self._expected_sps
            if abs(excess - 1) > 0.002:
                text += f" That is {excess:.4g} times what this receiver expects, so"
                text += " check --mode, --sps and --sample-rate."
                return f"{text} `commexam inspect` finds the options."
        if ratio == 1 and abs(found.centre) > self._max_offset:
            return (
                f"{text} Correct --freq or --lo-offset, or widen --max-offset from {self.search}."
            )
        return (
            f"{text} Try more signal, check --mode, or widen --max-offset from {self.search}. "
            "`commexam inspect` says whether it is one of our modes."
        )

    def _is_in_fade(self, frame: Frame) -> bool:
        sound = self.statuses["ok"]
        if frame.status != "bad_payload" or frame.snr_db is None or not sound:
            return False
        return frame.snr_db < self._sound_snr_db / sound - _FADE_DB

    def _impairment(self) -> str | None:
        """What spoilt a quarter of the failed frames or more, or else hid all frames."""
        for cause, count in self._causes.most_common():
            if cause is not None and 4 * count >= self._failed():
                return cause
        is_hidden = not self.statuses and self._meter.loudest_db >= _SILENCE_DB
        seen = +self.disturbances if is_hidden else None
        return seen.most_common(1)[0][0] if seen else None

    def _failed(self) -> int:
        return sum(self.statuses[status] for status in _FAILURES)

    def _means(self) -> dict[str, float]:
        return {
            name: self._sums[name] / self._counts[name] for name in _FIGURES if self._counts[name]
        }

    def _offset(self, cycles: float, sign: str = "+") -> str:
        if self._rate is None:
            return f"{cycles:{sign}.3g} cycles per sample"
        return spelled(round(cycles * self._rate, 1), digits=3, sign=sign)
