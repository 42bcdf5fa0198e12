# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # OFDM
#
# With a cyclic prefix, multipath only scales each carrier, and one tap for each undoes it.

# %%
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, plot, testing

rng = np.random.default_rng(1)
plot.stages("1/2 | 16qam | ofdm")

# %% [markdown]
# The prefix must be as long as the channel's memory. Beyond that it only costs energy.

# %%
taps = [1, 0, 0.5j, 0, 0, 0, -0.4]
lab.ber("16qam-ofdm", 18, vary="cp_len=0:2:16", taps=taps, max_bits=3e5, workers=1).plot()

# %% [markdown]
# ## Exercise
#
# This receiver takes the FFT of the wrong 64 samples. Drop the prefix.


# %%
class Ofdm:
    def transmit(self, symbols):
        rows = np.fft.ifft(np.pad(symbols, (0, -len(symbols) % 64)).reshape(-1, 64), norm="ortho")
        return np.c_[rows[:, -16:], rows].ravel()

    def receive(self, samples, channel, noise_variance):
        rows = samples[: len(samples) // 80 * 80].reshape(-1, 80)
        kept = rows[:, :64]  # Your turn.
        gains = np.fft.fft(channel, 64)
        symbols = np.fft.fft(kept, norm="ortho") / gains
        return symbols.ravel(), np.tile(noise_variance / abs(gains) ** 2, len(rows))


try:
    report = testing.check(cx.Chain("qpsk", Ofdm))
except ValueError as error:  # A chain tries itself out when it is built.
    report = error
print(report)

# %% [markdown]
# **Live:** `examples/grc/ofdm_prefix.grc` does this with sliders, in GNU Radio Companion.
