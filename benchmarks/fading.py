"""The speed of `Fading`, and what the modems deliver on the 3GPP profiles.

`speed` compares it with GNU Radio's model. `loss` gives the Eb/N0 at which 10 % of the frames are
lost, beside that of a receiver that is told the true channel.
"""

import sys
import time

import numpy as np
from gnuradio import blocks, channels, gr
from gnuradio import commexam as cx

FRAMES, BYTES = 200, 250
LEVELS_DB = np.arange(6, 42, 2)
#: Each modem, the chain that it sends, and the chain's samples for each of the modem's.
LINKS = {
    "qpsk-1/2": (cx.Chain("1/2", "interleave", "qpsk", "fde", frame_bits=8 * BYTES), 0.5),
    "ofdm-qpsk-1/2": (cx.Chain("1/2", "interleave", "qpsk", "ofdm", frame_bits=8 * BYTES), 1),
    "1/2 | interleave | qpsk": (
        cx.Chain("1/2", "interleave", "qpsk", "fde", frame_bits=8 * BYTES),
        0.5,
    ),
}


def speed():
    fading, count = cx.Fading.named("eva", 10e6, 70), 2_000_000
    places, sizes = (fading.delays * 10e6).tolist(), np.sqrt(fading.powers).tolist()
    stock = channels.selective_fading_model(8, 7e-6, False, 4, 0, places, sizes, 32)
    for name, block in 2 * [("ours", cx.channel_model(fading=fading, seed=1)), ("stock", stock)]:
        graph = gr.top_block()
        graph.connect(blocks.null_source(8), blocks.head(8, count), block, blocks.null_sink(8))
        start = time.perf_counter()
        graph.run()
        print(f"{name}: {count / (time.perf_counter() - start) / 1e6:.3g} MS/s")
        graph.disconnect_all()


def needed_db(is_delivered):
    """Each frame has a fade of its own, and its least level is found by bisection."""
    least = []
    for frame in range(FRAMES):
        low, high = 0.0, 48.0
        while high - low > 0.4:
            middle = (low + high) / 2
            low, high = (low, middle) if is_delivered(frame, middle) else (middle, high)
        least.append(high)
    return np.percentile(least, 90)


def on_the_air(name, fading):
    mode, payload = cx.Mode.named(name), np.random.default_rng(1).bytes(BYTES)
    burst, receiver = np.pad(mode.transmit(payload), 500), mode.receiver()
    longer = mode.transmit(np.random.default_rng(2).bytes(5 * BYTES))
    # The preamble and the header are left out of Eb, since the other side has none.
    bit_energy = (np.sum(abs(longer) ** 2) - np.sum(abs(burst) ** 2)) / (32 * BYTES)

    def is_delivered(frame, ebn0_db):
        channel = cx.Channel(bit_energy / 10 ** (ebn0_db / 10), fading=fading, seed=frame + 1)
        return any(found.ok for found in receiver(channel(burst)))

    return needed_db(is_delivered)


def told(chain, profile, rate, doppler_hz):
    """The chain has one sample for each symbol or carrier."""
    options = {"channel": profile, "sample_rate": rate, "doppler_hz": doppler_hz}
    points = cx.lab.ber(chain, LEVELS_DB[:9], errors=600, max_bits=6e6, workers=1, **options).points
    rates = np.log([max(point.fer, 1e-4) for point in points])
    return np.interp(-np.log(0.1), -rates, LEVELS_DB[:9])


def loss():
    print(f"| Profile | MS/s | Doppler, Hz | {' | '.join(LINKS)} |")
    for profile in "epa", "eva", "etu":
        for rate, doppler_hz in (1e6, 5), (1e6, 70), (10e6, 5), (10e6, 70):
            fading, cells = cx.Fading.named(profile, rate, doppler_hz), []
            for name, (chain, share) in LINKS.items():
                ours = on_the_air(name, fading)
                cells.append(f"{ours:.1f} / {told(chain, profile, rate * share, doppler_hz):.1f}")
            print(
                f"| {profile.upper()} | {rate / 1e6:g} | {doppler_hz} | {' | '.join(cells)} |",
                flush=True,
            )


if __name__ == "__main__":
    {"speed": speed, "loss": loss}[sys.argv[1]]()
