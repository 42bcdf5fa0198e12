# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Convolutional codes and the Viterbi algorithm
#
# The encoder is a shift register. Its trellis shows each state's two ways on, with the bits that
# they send.

# %%
import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, testing

rng = np.random.default_rng(1)
code = cx.ConvolutionalCode("7 5")
code

# %% [markdown]
# Of the paths into a state only the best can ever win, so the search keeps one survivor for each.

# %%
lab.design.code(code, terminated=True, received="11 10 10 01 01 11").plot(picture="viterbi")

# %%
lab.ber(["bpsk", "conv(7,5) | bpsk", "1/2 | bpsk"], "0:1.5:6", max_bits=5e5, workers=1).plot()

# %% [markdown]
# ## Exercise
#
# This decoder chooses its survivors by hard decisions. Keep the best of the `candidates`.

# %%
trellis = code.trellis
into = np.argsort(trellis.next_state.ravel(), kind="stable").reshape(4, 2)  # branches, by their end
signs = 2.0 * (trellis.output.ravel()[into][..., None] >> np.array([1, 0]) & 1) - 1


def viterbi(llrs):
    scores, survivors = np.array([0, -np.inf, -np.inf, -np.inf]), []
    for pair in llrs.reshape(-1, 2):
        candidates = scores[into // 2] + signs @ pair  # [state, branch]
        chosen = (scores[into // 2] + signs @ np.sign(pair)).argmax(axis=1)  # Your turn.
        scores = candidates[range(4), chosen]
        survivors.append(into[range(4), chosen])
    state, bits = 0, []
    for branches in reversed(survivors):
        state, bit = divmod(branches[state], 2)
        bits.append(bit)
    return bits[:1:-1]  # without the tail


testing.check(cx.Chain.named("conv(7,5) | bpsk", decoder=viterbi))

# %% [markdown]
# **Live:** `examples/grc/own_code.grc` does this with sliders, in GNU Radio Companion.
