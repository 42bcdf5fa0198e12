"""A channel that `bert` has measured, and its file. docs/frame-format.md describes that."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks as check
from .._files import FilePath, to_read, to_write
from .fading import MAX_DOPPLER
from .profile import MAX_PATHS, Fading

FORMAT, VERSION = "commexam-channel", 1
#: The samples for each symbol of the stream link, through which the channel was seen.
SPS = 2
_MAX_BYTES = 1 << 20


@dataclass(frozen=True, eq=False)
class MeasuredChannel:
    #: One symbol apart, with an energy of 1. Where the channel fades, their RMS sizes.
    taps: np.ndarray
    #: The same channel, one sample apart.
    impulse_response: np.ndarray
    #: N0 on the samples, beside a signal that is sent at level 0.
    noise_variance: float
    #: The largest Doppler shift of a Jakes spectrum that fades as fast, in cycles per sample.
    doppler: float
    sample_rate: float | None = None

    @property
    def delay_spread(self) -> float:
        """The RMS value, in samples."""
        powers, delays = abs(self.taps) ** 2, SPS * np.arange(len(self.taps))
        mean = np.average(delays, weights=powers)
        return float(np.average((delays - mean) ** 2, weights=powers) ** 0.5)

    def fading(self, spacing: int) -> Fading | None:
        """For a signal with `spacing` samples per symbol; None if the channel is steady."""
        if not self.doppler:
            return None
        paths = np.flatnonzero(self.taps)
        powers_db = 20 * np.log10(abs(self.taps[paths]))
        return Fading(spacing * paths, powers_db, 1, min(self.doppler * SPS / spacing, MAX_DOPPLER))

    def summary(self) -> dict[str, Any]:
        rate = self.sample_rate
        return {
            "format": FORMAT,
            "version": VERSION,
            "taps": _pairs(self.taps),
            "impulse_response": _pairs(self.impulse_response),
            "noise_variance": self.noise_variance,
            "doppler": self.doppler,
            "delay_spread": self.delay_spread,
            "sample_rate": rate,
            "doppler_hz": rate and self.doppler * rate,
            "delay_spread_s": rate and self.delay_spread / rate,
        }

    def save(self, path: FilePath) -> None:
        to_write(path).write_text(json.dumps(self.summary()) + "\n")

    @classmethod
    def load(cls, path: FilePath) -> "MeasuredChannel":
        with open(to_read(path), "rb") as file:
            data = file.read(_MAX_BYTES)
        try:
            document = json.loads(data)
            if document["format"] != FORMAT:
                raise ValueError("it has another format")
            if document["version"] != VERSION:
                raise ValueError(f"it has version {document['version']}, and we read {VERSION}")
            rate = document.get("sample_rate")
            return cls(
                _complex("taps", document["taps"]),
                _complex("impulse_response", document["impulse_response"]),
                check.number("noise_variance", document["noise_variance"], 0, 1e20),
                check.number("doppler", document["doppler"], 0, MAX_DOPPLER),
                None if rate is None else check.number("sample_rate", rate, 0, 1e12),
            )
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"{path} is no channel from bert --save-channel: {cause}") from None


def _pairs(values: np.ndarray) -> list[list[float]]:
    return np.c_[values.real, values.imag].astype(float).round(6).tolist()


def _complex(name: str, pairs: Any) -> np.ndarray:
    values = check.vector(name, np.array(pairs, float) @ [1, 1j], complex, 1, MAX_PATHS)
    if not values.any():
        raise ValueError(f"its {name} must not be all 0")
    return values
