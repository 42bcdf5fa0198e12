# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # PCM and source coding
#
# A quantiser replaces each sample by one of $2^n$ levels. Each further bit halves the step, and
# so gains 6 dB.

# %%
import matplotlib.pyplot as plt
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, plot, testing

rng = np.random.default_rng(1)
sine = np.sin(0.0711 * np.arange(20_000))
plot.signal(cx.Quantizer.uniform(3, 1).quantize(sine[:180]))
for bits in 4, 8, 12:
    pcm = cx.Quantizer.uniform(bits, 1)
    print(f"{bits} bits: {pcm.sqnr_db(sine):.1f} dB, in theory {pcm.theory_sqnr_db(sine):.1f} dB")

# %% [markdown]
# Speech is mostly quiet. Companding spends its levels there, and keeps the SQNR as the level
# falls.

# %%
levels_db = np.arange(-60, 1, 3)
for law in "uniform", "mu_law", "a_law":
    pcm = getattr(cx.Quantizer, law)(8)
    plt.plot(levels_db, [pcm.sqnr_db(sine * 10 ** (db / 20)) for db in levels_db], label=law)
plt.gca().set(xlabel="Level (dB)", ylabel="SQNR (dB)")
legend = plt.legend()

# %% [markdown]
# Levels that are not equally likely can be sent with fewer bits, down to their entropy.

# %%
lab.design.huffman([0.4, 0.25, 0.17, 0.11, 0.07])

# %% [markdown]
# ## Exercise
#
# The bits now need a modulation. Complete `soft_demodulate` for the points $\pm 1$: the LLR is $4
# \, \mathrm{Re}(y) / N_0$, and positive for a 1.


# %%
class Antipodal:
    bits_per_symbol = 1

    def modulate(self, bits):
        return 2.0 * bits - 1

    def soft_demodulate(self, samples, noise_variance):
        return samples.real + samples.imag  # Your turn.


testing.check(cx.Chain(Antipodal))

# %% [markdown]
# **Live:** `examples/grc/pcm_link.grc` does this with sliders, in GNU Radio Companion.
