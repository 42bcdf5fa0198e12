"""BCJR decoding of convolutional codes: LLRs in, LLRs out."""

import numpy as np

from ... import _checks as check
from ..._items import LIMIT, HardBitWatch
from ..._streaming import Cascade, FrameProcessor, Processor
from ...trellis.forward_backward import CERTAIN, ForwardBackward, bcjr_stream
from ...trellis.metric import Metric
from ..convolutional import ConvolutionalCode, codec
from ..puncturing import Depuncturer, depuncture, puncture

OUTPUTS = ("posterior", "extrinsic")


class SoftDecoder:
    """Decodes rows of frames of a convolutional code, whatever its termination and puncturing.

    Args:
        method: `"exact"` or `"max-log"`.
        extrinsic: message bits leave out their prior and their systematic bit; code bits leave
            out their own LLR, as a turbo equalizer needs.
        priors: whether `decode` takes a priori LLRs of the message.
        code_bits: whether `decode` gives the code bits too.
    """

    def __init__(
        self,
        code: ConvolutionalCode,
        method: str = "exact",
        extrinsic: bool = False,
        priors: bool = False,
        code_bits: bool = False,
    ) -> None:
        self._code = check.instance("code", code, ConvolutionalCode)
        report = ["input bits", "output bits"][: 1 + code_bits]
        metric = Metric.soft_bits(code.n)
        self._idle = codec(code).idle_inputs
        priors = priors or bool(self._idle.any())
        self.engine = ForwardBackward(code.trellis, metric, report, method, priors, extrinsic)
        # Max-log posteriors take any scale. Other results need small terms beside large ones.
        self.limit = LIMIT if method == "max-log" and not extrinsic else CERTAIN
        self.depth = codec(code).depth

    def decode(
        self, llrs: np.ndarray, bits: int, priors: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Rows of message LLRs, and rows of LLRs for the code bits that were sent.

        `llrs` is finite float32: whole frames of `code.encoded_length(bits)`, each with `bits`
        message bits. A frame of a streaming code starts in state 0 and ends anywhere.
        """
        code = self._code
        results = self._results(self.observed(llrs, bits, priors))
        message = results[:, : bits // code.k, : code.k].reshape(len(results), bits)
        sent = results[:, :, code.k :].reshape(len(results), -1)
        return message, puncture(sent, code.puncture)

    def observed(self, llrs: np.ndarray, bits: int, priors: np.ndarray | None) -> np.ndarray:
        """What the engine takes, as [frame, step, dimension]."""
        code, steps = self._code, codec(self._code).steps(bits)
        seen = depuncture(llrs, code.puncture, steps * code.n).reshape(-1, steps, code.n)
        if self.engine.dimensions > code.n:
            seen = np.dstack([seen, np.zeros((len(seen), steps, code.k), np.float32)])
            seen[:, bits // code.k :, code.n :] = -self.limit * self._idle
        if priors is not None:
            seen[:, : bits // code.k, code.n :] = priors.reshape(len(seen), -1, code.k)
        return seen.clip(-self.limit, self.limit)

    def _results(self, seen: np.ndarray) -> np.ndarray:
        steps, depth = seen.shape[1], self.depth
        if self._code.termination == "streaming":
            return self.engine.frames(seen, steps, first=0, depth=depth)
        if self._code.termination == "terminated":
            return self.engine.frames(seen, steps, first=0, last=0, depth=depth)
        circle = seen.take(np.arange(-depth, steps + depth), axis=1, mode="wrap")
        return self.engine.frames(circle, steps + 2 * depth, depth=depth)[:, depth:-depth]


def decoder(
    code: ConvolutionalCode, method: str = "exact", output: str = "posterior", priors: bool = False
) -> Processor:
    """The LLRs of the code to those of the message.

    With `priors`, the LLRs of each `Codec.period` are followed by its a priori message LLRs.
    """
    extrinsic = check.choice("output", output, OUTPUTS) == "extrinsic"
    frames = SoftDecoder(code, method, extrinsic, priors)
    sent, bits = codec(code).period
    watch = HardBitWatch()

    def split(items: np.ndarray) -> tuple[np.ndarray, int, np.ndarray | None]:
        rows = items.reshape(-1, sent + bits * priors)
        return watch(rows[:, :sent].ravel()), bits, rows[:, sent:] if priors else None

    taken = sent + bits * priors, np.float32
    if code.termination != "streaming":
        return FrameProcessor(lambda x: frames.decode(*split(x))[0], taken, (bits, np.float32))
    stream = bcjr_stream(frames.engine, frames.depth)
    if priors:
        steps = bits // code.k * frames.engine.dimensions, np.float32
        return Cascade(FrameProcessor(lambda x: frames.observed(*split(x)), taken, steps), stream)
    item = 1, np.float32
    limiter = FrameProcessor(lambda llrs: watch(llrs).clip(-frames.limit, frames.limit), item, item)
    return Cascade(limiter, Depuncturer(code.puncture), stream)
