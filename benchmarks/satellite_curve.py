"""The frames that `examples/satellite_bpsk.py` gets right, beside a receiver that is told all."""

import sys
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path += [str(ROOT / "examples"), str(ROOT / "tests")]

import satellite_bpsk  # noqa: E402
from satellite_common import ccsds_frames  # noqa: E402

from support import passes  # noqa: E402

PASSES, FRAMES, LENGTH = 5, 80, 146


def one_pass(rng: np.random.Generator, eb_n0_db: float, folder: Path) -> list[int]:
    frames = [rng.bytes(LENGTH) for _ in range(FRAMES)]
    symbols, es_n0_db = passes.by701_symbols(rng, frames), eb_n0_db - 10 * np.log10(2)
    audio = passes.bpsk_audio(symbols, carrier=12000, drift=-60, baud=9601)
    wav = passes.saved(folder, passes.noisy(rng, audio, es_n0_db))
    ideal = satellite_bpsk.CODE.decode(passes.noisy(rng, symbols, es_n0_db, sps=1))
    results = (
        satellite_bpsk.decode(wav, 11500, LENGTH),
        ccsds_frames([ideal ^ np.roll(ideal, 1)], LENGTH),
    )
    return [len({data.hex() for data in frames}.intersection(lines)) for lines in results]


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    print(f"Eb/N0 dB  example    ideal  (of {PASSES * FRAMES})")
    with tempfile.TemporaryDirectory() as folder:
        for decibels in (2, 3, 4):
            counts = np.sum([one_pass(rng, decibels, Path(folder)) for _ in range(PASSES)], axis=0)
            print(*(f"{value:8}" for value in (decibels, *counts)), flush=True)
