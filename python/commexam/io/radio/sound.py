"""Sound cards, through GNU Radio's audio blocks. The signal is real, on an audio carrier."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO

from ...text.units import spelled
from ..settings import AUDIO_CARRIER, AUDIO_MODEM_RATE, AUDIO_RATE, Settings
from ..stream import Description, warn
from .device import Device, Tuning

_OTHER_RATE = re.compile(r".*unable to support sampling rate[\s\S]*?requested (\d+) instead.*")
_LONGEST_PERIOD = 0.25  # seconds in one of a card's buffers


class SoundCard(Device):
    def __init__(self, device: str, transmit: bool) -> None:
        super().__init__(f"audio:{device}", transmit)
        self._device = device.strip()

    def set_up(self, settings: Settings) -> Tuning:
        from gnuradio import blocks

        if settings.gain is not None:
            raise ValueError("--gain is for a radio; set a sound card's volume in the system")
        modem_rate = settings.sample_rate or AUDIO_MODEM_RATE
        freq = settings.freq or settings.lo_offset or max(AUDIO_CARRIER, modem_rate / 2)
        rate = settings.device_rate or AUDIO_RATE
        if rate != int(rate) or rate > 1e6:
            raise ValueError(f"a sound card's --device-rate must be whole and at most 1M: {rate:g}")
        chosen = replace(settings, sample_rate=modem_rate, freq=freq)
        chosen.placed(self.name, Description(rate, 0, real=True))  # It refuses what cannot fit.
        if (true_rate := self._open(int(rate))) != rate:
            asked, rate = spelled(rate, "S/s"), true_rate
            warn(f"{self.name} cannot run at {asked}, so its own {spelled(rate, 'S/s')} is used")
            chosen = replace(chosen, device_rate=rate)
        carrier = chosen.placed(self.name, Description(rate, 0, real=True))[1]
        self.leftover = int(rate * _LONGEST_PERIOD)
        if self._transmit:
            self.blocks = [blocks.complex_to_real(), self.block]
        else:
            self.blocks = [self.block, blocks.float_to_complex()]
        details = f"sound card at {spelled(rate, 'S/s')}"
        return Tuning(self.name, carrier, rate, carrier, modem_rate, details)

    def _open(self, rate: int) -> int:
        """Gives the rate that the card took. GNU Radio tells of another only in its log."""
        from gnuradio import audio

        with _captured_stderr() as log:
            try:
                self.block = (audio.sink if self._transmit else audio.source)(rate, self._device)
            except RuntimeError as error:
                log.seek(0)
                last = (log.read().strip() or str(error)).splitlines()[-1]
                kind, lister = ("play", "aplay") if self._transmit else ("record", "arecord")
                raise OSError(
                    f"there is no such sound device that can {kind} ({last.rpartition(': ')[2]}). "
                    f"Name one as audio:DEVICE; on Linux, `{lister} -L` lists them"
                ) from None
            log.seek(0)
            said = log.read()
        if other := _OTHER_RATE.search(said):
            rate, said = int(other[1]), _OTHER_RATE.sub("", said)
        for line in filter(str.strip, said.splitlines()):
            if ":debug:" not in line:
                warn(f"{self.name}: {line.strip()}")
        return rate


@contextmanager
def _captured_stderr() -> Iterator[IO[str]]:
    """ALSA prints a page of its own when it finds no device."""
    sys.stderr.flush()
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        saved = os.dup(2)
        os.dup2(log.fileno(), 2)
        try:
            yield log
        finally:
            os.dup2(saved, 2)
            os.close(saved)
