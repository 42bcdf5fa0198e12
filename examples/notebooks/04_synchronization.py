# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Timing and carrier recovery
#
# A receiver knows neither when the symbols come, nor the carrier's phase. A detector measures the
# error, and its S-curve says which way a loop must move.

# %%
import matplotlib.pyplot as plt
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import plot, testing

rng = np.random.default_rng(1)
pulse, qpsk = cx.Pulse.rrc(4, 0.35), cx.Constellation.named("qpsk")
sent = pulse.shape(qpsk.map(rng.integers(0, 2, 6000)))
for detector in "gardner", "mueller-muller", "early-late":
    plt.plot(*cx.s_curve(pulse.match(sent, decimate=False), 4, detector), label=detector)
plt.gca().set(xlabel="Timing offset (symbols)", ylabel="Mean error")
legend = plt.legend()

# %% [markdown]
# Gardner's detector works while the carrier still turns, so timing comes first. A wider loop
# locks sooner, and jitters more.

# %%
channel = cx.Channel(0.02, delay=1.5, clock_ppm=100, phase=0.6, frequency_offset=2e-4, seed=1)
timing = cx.timing_loop(pulse.match(channel(sent), decimate=False), 4, bandwidth=0.005)
carrier = cx.carrier_loop(timing.symbols, qpsk, bandwidth=0.02)
_, axes = plt.subplots(1, 3, figsize=(11, 3.4), constrained_layout=True)
axes[0].plot(timing.offsets)
axes[0].set(xlabel="Symbol", ylabel="Timing (samples)")
plot.constellation(timing.symbols[500:], ax=axes[1]).set_title("Timed")
title = plot.constellation(carrier.symbols[500:], qpsk, ax=axes[2]).set_title("And turned back")

# %% [markdown]
# OFDM finds both at once, from a training symbol with two equal halves.

# %%
half = np.exp(2j * np.pi * rng.random(32))
burst = np.pad(np.r_[half[16:], half, half, np.exp(2j * np.pi * rng.random(200))], 100)
found = cx.schmidl_cox(cx.Channel(0.05, frequency_offset=0.004, seed=2)(burst), 64)
plot.signal(found.metric).set_ylabel("Metric")
found

# %% [markdown]
# ## Exercise
#
# This transmitter turns its carrier by 0.5 radians. BPSK squared has no data left, so half the
# angle of the mean square is that phase. Estimate it, and turn the symbols back.


# %%
class Turned:
    def transmit(self, symbols):
        return symbols * np.exp(0.5j)

    def receive(self, samples, channel, noise_variance):
        phase = 0  # Your turn.
        return samples * np.exp(-1j * phase), noise_variance


testing.check(cx.Chain("bpsk", Turned))

# %% [markdown]
# **Live:** `examples/grc/stream_qam16_receiver.grc` does this with sliders, in GNU Radio
# Companion.
