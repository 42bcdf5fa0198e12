# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Block codes
#
# Parity bits keep the codewords apart. Hamming's code has a distance of 3, so it corrects one
# error.

# %%
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, testing

rng = np.random.default_rng(1)
code = cx.BlockCode.hamming(3)
code

# %% [markdown]
# A soft decoder takes the nearest codeword to the LLRs, and gains about 2 dB over one that
# decides first.

# %%
names = ["bpsk", "bpsk-hamming-hard", "bpsk-hamming-soft", "bpsk-golay-soft"]
lab.ber(names, "0:2:8", max_bits=3e5, workers=1).plot(capacity=True)

# %% [markdown]
# ## Exercise
#
# This decoder decides each bit first. Correlate the codewords with the LLRs themselves.

# %%
messages = np.arange(16)[:, None] >> np.arange(3, -1, -1) & 1
codewords = 2.0 * code.encode(messages).reshape(16, 7) - 1


def nearest(llrs):
    scores = codewords @ np.sign(llrs)  # Your turn.
    return messages[scores.argmax()]


testing.check(cx.Chain.named("hamming:decisions=soft | bpsk", decoder=nearest))

# %% [markdown]
# **Live:** `examples/grc/own_code.grc` does this with sliders, in GNU Radio Companion.
