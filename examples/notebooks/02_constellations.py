# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Constellations and LLRs
#
# A constellation gives each group of bits a point. With Gray labels, the likeliest error costs
# one bit.

# %%
import matplotlib.pyplot as plt
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, plot, testing

rng = np.random.default_rng(1)
qam = cx.Constellation.named("16qam")
qam

# %% [markdown]
# Noise spreads each point into a cloud. A demapper says how sure each bit is: its LLR, $\ln P(1)
# / P(0)$.

# %%
bits = rng.integers(0, 2, 20_000)
received = cx.Channel(0.06, seed=1)(qam.map(bits))
_, (left, right) = plt.subplots(1, 2, figsize=(10, 4))
plot.constellation(received, qam, ax=left)
axes = plot.llrs(qam.soft_demap(received, 0.06), bits, ax=right)

# %%
lab.ber(["ook", "qpsk", "8psk", "16qam"], "0:2:12", max_bits=3e5, workers=1).plot()

# %% [markdown]
# ## Exercise
#
# Write the max-log demapper. For each bit, take the least squared distance to a point that has a
# 0 there, minus the least to one that has a 1, over $N_0$.

# %%
labels = np.arange(16)[:, None] >> np.arange(3, -1, -1) & 1  # [point, bit]


def demap(symbols, noise_variance):
    distances = abs(symbols[:, None, None] - qam.by_label[:, None]) ** 2  # [symbol, point, 1]
    to_zero = np.where(labels == 0, distances, np.inf).min(axis=1)
    to_one = np.where(labels == 1, distances, np.inf).min(axis=1)
    return np.sign(to_zero - to_one).ravel()  # Your turn.


testing.check(cx.Chain.named("16qam", demapper=demap))

# %% [markdown]
# **Live:** `examples/grc/qam16_rrc.grc` does this with sliders, in GNU Radio Companion.
