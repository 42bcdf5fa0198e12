# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Trellis-coded modulation
#
# TCM doubles the constellation and spends the extra bit on a code, so it needs no more bandwidth.
# Set partitioning gives the code subsets whose points lie ever further apart.

# %%
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, testing

rng = np.random.default_rng(1)
lab.design.constellation("8psk", partition=True).plot(picture="partition")

# %%
cx.TcmCode.ungerboeck("8psk", 4)

# %%
lab.ber(["qpsk", "8psk-tcm:states=4", "8psk-tcm:states=16"], "3:8", max_bits=5e5, workers=1).plot()

# %% [markdown]
# ## Exercise
#
# Labels matter. In natural order, neighbours of 8-PSK differ in up to three bits. Give point $n$
# its Gray label, $n \oplus \lfloor n / 2 \rfloor$.

# %%
n = np.arange(8)
labels = n  # Your turn.
mine = cx.Constellation(np.exp(2j * np.pi * n / 8), labels)


testing.check(cx.Chain("1/2", "interleave", mine), against="1/2 | interleave | 8psk")

# %% [markdown]
# **Live:** `examples/grc/tcm_beside_qpsk.grc` does this with sliders, in GNU Radio Companion.
