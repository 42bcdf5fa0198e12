# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Turbo decoding
#
# Two simple decoders hand each other what they have newly learnt about each bit: extrinsic LLRs.
# A few turns come close to capacity.

# %%
import matplotlib.pyplot as plt
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, plot, testing

rng = np.random.default_rng(1)
lab.ber("bpsk-turbo-1/3", 1, vary="iterations=1:6", max_bits=2e5, workers=1).plot()

# %% [markdown]
# A multipath channel can be one of the two. The EXIT chart shows whether the turns get through:
# they climb between the two curves, as long as there is a tunnel.

# %%
chain = cx.Chain("conv(7,5)", "interleave", "bpsk", "mlse", iterations=8, frame_bits=4000)
_, axes = plt.subplots(1, 2, figsize=(10, 4.6), constrained_layout=True)
for ebn0_db, ax in zip([1, 4], axes, strict=True):
    plot.exit_chart(chain, ebn0_db, [0.407, 0.815, 0.407], ax=ax)

# %% [markdown]
# ## Exercise
#
# In a parity check, the other bits tell each bit something. With our signs and three bits, that
# is $-2 \tanh^{-1}(\tanh(a/2) \tanh(b/2))$, or about $-\mathrm{sign}(ab) \min(|a|, |b|)$. Add it
# to the bit's own LLR.


# %%
class Parity:
    k, n = 2, 3

    def encode(self, bits):
        pairs = bits.reshape(-1, 2)
        return np.c_[pairs, pairs.sum(axis=1) % 2].ravel()

    def decode(self, llrs):
        words = llrs.reshape(-1, 3)
        a, b = words[:, [1, 0]], words[:, [2]]
        extrinsic = 0 * a * b  # Your turn.
        return (words[:, :2] + extrinsic).ravel()


testing.check(cx.Chain(Parity, "bpsk"))

# %% [markdown]
# **Live:** `examples/grc/turbo_coding.grc` does this with sliders, in GNU Radio Companion.
