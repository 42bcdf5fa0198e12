# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own chain, as sound
#
# So far each receiver was told the timing, the phase and the noise. Now your chain goes into a
# WAV file, and the receiver must find them all.

# %%
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import commexam as cx
from gnuradio.commexam import lab, plot, testing
from IPython.display import Audio
from scipy import signal
from scipy.io import wavfile

rng = np.random.default_rng(1)

# %% [markdown]
# ## Exercise
#
# This code sends each bit twice, and its decoder ignores the second copy. Use both, and then run
# the rest again.


# %%
class Twice:
    k, n = 1, 2

    def encode(self, bits):
        return np.repeat(bits, 2)

    def decode(self, llrs):
        return llrs[::2]  # Your turn.


testing.check(chain := cx.Chain(Twice, "qpsk"))

# %% [markdown]
# ## To sound
#
# The test signal has two samples per symbol. At 8000 of them a second, on a carrier of 4 kHz, it
# suits a speaker.


# %%
def carrier(count):
    return np.exp(2j * np.pi * 4000 / 48_000 * np.arange(count))


baseband = signal.resample_poly(lab.bert.transmit(chain, 6000, [0, -3, -6]), 6, 1)
sound = (baseband * carrier(len(baseband))).real
path = Path(tempfile.mkdtemp()) / "sent.wav"
wavfile.write(path, 48_000, (30_000 * sound / abs(sound).max()).astype(np.int16))
plot.spectrum(sound, 48_000)
Audio(sound[:96_000], rate=48_000)

# %% [markdown]
# ## And back
#
# Play `path`, record it at 48 kHz with any program, and put that file's name in `recording`.
# Until then, a simulated room stands in.

# %%
recording = None

rate, heard = wavfile.read(recording or path)
heard = heard.reshape(len(heard), -1)[:, 0].astype(float)
if recording is None:
    heard = np.convolve(heard / heard.std(), np.r_[np.zeros(5000), 1, np.zeros(40), 0.3])
    heard += rng.normal(0, 1, len(heard))
results = lab.bert.receive(chain, signal.resample_poly(heard / carrier(len(heard)), 1, 6))
print(results)
results.plot()

# %% [markdown]
# **Live:** `examples/grc/audio_transmitter.grc` and `audio_receiver.grc` use the sound card, and
# so does `commexam bert CHAIN --to audio:`.
