# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Pulses and the matched filter
#
# A root-raised cosine keeps the spectrum narrow. Two of them in a row are free of ISI at the
# symbols' times.

# %%
import matplotlib.pyplot as plt
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import plot, testing

rng = np.random.default_rng(1)
pulse = cx.Pulse.rrc(8, 0.35)
pulse

# %%
symbols = cx.Constellation.named("qpsk").map(rng.integers(0, 2, 8000))
samples = cx.Channel(0.01, seed=1)(pulse.shape(symbols))
_, (left, right) = plt.subplots(1, 2, figsize=(10, 3.5), constrained_layout=True)
plot.eye(samples, 8, ax=left).set_title("As it arrives")
axes = plot.eye(pulse.match(samples, decimate=False), 8, ax=right).set_title("Matched")

# %% [markdown]
# A smaller roll-off saves bandwidth, and costs peak power.

# %%
_, (left, right) = plt.subplots(1, 2, figsize=(11, 4), constrained_layout=True)
for rolloff in 0.1, 0.5:
    shaped = cx.Pulse.rrc(8, rolloff).shape(symbols)
    plot.spectrum(shaped, label=str(rolloff), ax=left)
    plot.ccdf(shaped, label=str(rolloff), ax=right)

# %% [markdown]
# ## Exercise
#
# This receiver looks at one sample of each rectangular pulse, and loses 6 dB. Make it the matched
# filter.


# %%
class Rectangles:
    def transmit(self, symbols):
        return np.repeat(symbols, 4) / 2

    def receive(self, samples, channel, noise_variance):
        rows = samples[: len(samples) // 4 * 4].reshape(-1, 4)
        return 2 * rows[:, 0], 4 * noise_variance  # Your turn.


testing.check(cx.Chain("qpsk", Rectangles))

# %% [markdown]
# **Live:** `examples/grc/qam16_rrc.grc` does this with sliders, in GNU Radio Companion.
