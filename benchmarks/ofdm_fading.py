"""The share of 1000-byte OFDM frames that arrive through Rayleigh multipath inside the prefix."""

import argparse

import numpy as np
from gnuradio.commexam import Mode
from gnuradio.commexam.modem.trial import link_trial

EBN0_DB = (8, 12, 16, 20, 24)
#: The mean power of each tap, one a sample.
CHANNELS = {
    "1 tap": np.ones(1),
    "16 taps, falling as exp(-n/3)": np.exp(-np.arange(16) / 3),
    "16 equal taps": np.ones(16),
}


def delivered(mode: Mode, powers: np.ndarray, ebn0_db: float, frames: int) -> float:
    """Each frame has a channel of its own. `ebn0_db` is the mean over them."""
    parts = np.random.default_rng(1).standard_normal((frames, len(powers), 2))
    channels = parts @ [1, 1j] * np.sqrt(powers / powers.sum() / 2)
    trials = (
        link_trial(mode, ebn0_db + 20 * np.log10(np.linalg.norm(taps)), 1, seed, echoes=taps)
        for seed, taps in enumerate(channels)
    )
    return sum(trial.delivered for trial in trials) / frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=500)
    frames = parser.parse_args().frames
    print("| Mode | Channel |", " | ".join(f"{level} dB" for level in EBN0_DB), "|")
    print("|---|---|" + "--:|" * len(EBN0_DB))
    for name in ("ofdm-qpsk-1/2", "ofdm-16qam-1/2"):
        for label, powers in CHANNELS.items():
            shares = (delivered(Mode.named(name), powers, level, frames) for level in EBN0_DB)
            cells = " | ".join(f"{100 * share:.1f}" for share in shares)
            print(f"| `{name}` | {label} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
