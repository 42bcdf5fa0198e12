# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Equalizers
#
# Multipath smears each symbol over its neighbours. Zero forcing undoes that, and amplifies the
# noise where the channel is weak. MMSE weighs both.

# %%
import matplotlib.pyplot as plt
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, testing

rng = np.random.default_rng(1)
taps = [0.8, 0.55, 0.2j]
cx.Equalizer.mmse(taps, 21, 0.05)

# %%
names = ["qpsk-zf", "qpsk-mmse", "qpsk-dfe", "qpsk-mlse", "qpsk | fde"]
lab.ber(names, "2:3:14", taps=taps, max_bits=2e5, workers=1).plot()

# %% [markdown]
# An adaptive equalizer is not told the channel. LMS is cheap, and RLS learns in a few dozen
# symbols.

# %%
sent = cx.Constellation.named("qpsk").map(rng.integers(0, 2, 3000))
received = cx.Channel(0.005, taps=taps, seed=1)(sent)
for rule in cx.lms, cx.rls:
    plt.semilogy(
        rule(received, sent).errors.reshape(-1, 15).mean(axis=1).repeat(15), label=rule.__name__
    )
plt.gca().set(xlabel="Symbol", ylabel="Squared error")
legend = plt.legend()

# %% [markdown]
# ## Exercise
#
# This is a matched filter, which leaves the ISI in. Make it the zero-forcing equalizer.


# %%
def equalize(samples, channel, noise_variance):
    size = len(samples) + 256
    gains = np.fft.fft(channel, size)
    weights = gains.conj()  # Your turn.
    symbols = np.fft.ifft(np.fft.fft(samples, size) * weights)[: len(samples)]
    return symbols, noise_variance * np.mean(abs(weights) ** 2)


testing.check(cx.Chain("qpsk", equalize))

# %% [markdown]
# **Live:** `examples/grc/equalizer_ladder.grc` does this with sliders, in GNU Radio Companion.
