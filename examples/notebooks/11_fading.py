# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fading and diversity
#
# Many moving paths add up to a gain that wanders, and now and then all but vanishes.

# %%
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, plot, testing

rng = np.random.default_rng(1)
urban = cx.Fading.named("etu", sample_rate=5e6, doppler_hz=70)
urban

# %%
gain = cx.Fading.named("rayleigh", sample_rate=10e3, doppler_hz=70).gains(2000, seed=1)[0]
label = plot.signal(20 * np.log10(abs(gain)), 10e3).set_ylabel("Gain (dB)")

# %% [markdown]
# Errors come in the dips, so the curve falls only tenfold in 10 dB. Each independent path adds as
# much again.

# %%
names = ["qpsk-rayleigh", "qpsk-rician:k_db=6", "qpsk-alamouti", "qpsk-alamouti:rx=2"]
lab.ber(names, "0:4:20", max_bits=3e5, workers=1).plot()

# %% [markdown]
# ## Exercise
#
# Sending each bit three times is diversity too. This decoder selects the surest copy. Combine all
# three by maximal ratio, which for LLRs is their sum.


# %%
class Thrice:
    k, n = 1, 3

    def encode(self, bits):
        return np.repeat(bits, 3)

    def decode(self, llrs):
        copies = llrs.reshape(-1, 3)
        return copies[range(len(copies)), abs(copies).argmax(axis=1)]  # Your turn.


testing.check(cx.Chain(Thrice, "bpsk"))

# %% [markdown]
# **Live:** `examples/grc/fading.grc` does this with sliders, in GNU Radio Companion.
