"""Encoders and Viterbi decoders of convolutional codes, for streams and for frames."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil

import numpy as np

from .._items import HardBitWatch, bit_table, pack, unpack
from .._streaming import Cascade, FrameProcessor, Processor
from ..trellis.llr_search import LlrSearch
from ..trellis.metric import Metric
from ..trellis.stream import TrellisWalker, packer, unpacker
from ..trellis.trellis import ANY_STATE, Trellis, Walker, tail_inputs
from ..trellis.viterbi import EXACT_STEPS, PathSearch, viterbi_stream
from .puncturing import Depuncturer, Puncturer, depuncture, kept_count, puncture


@dataclass(eq=False)
class Codec:
    """Encodes and decodes one code. The fields are those of its `ConvolutionalCode`."""

    trellis: Trellis
    k: int
    n: int
    memory: int
    rate: Fraction
    free_distance: int
    constraint_length: np.ndarray
    puncture: np.ndarray
    termination: str
    frame_bits: int | None

    @cached_property
    def depth(self) -> int:
        """The traceback depth: the steps after which survivors have merged."""
        return ceil(5 * (self.memory + 1) / max(1 - self.rate, Fraction(1, 16)))

    @cached_property
    def idle_inputs(self) -> np.ndarray:
        """[tail step, input]: where a short register is fed 0 while it waits for the longest.

        Ending in state 0 does not imply these zeros, so a decoder has to be told of them.
        """
        return np.arange(self.steps(0))[:, None] <= self.memory - self.constraint_length

    @cached_property
    def fast_search(self) -> LlrSearch:
        return LlrSearch(self.trellis, self.n, self.free_distance)

    @cached_property
    def period(self) -> tuple[int, int]:
        """The code bits and message bits of a frame, or of a period of a stream's puncturing."""
        if self.termination == "streaming":
            bits = len(self.puncture) // self.n * self.k
        else:
            bits = self.checked_frame(self.frame_bits)
        return self.code_bits(bits), bits

    def steps(self, bits: int) -> int:
        """The trellis steps of one frame of `bits` message bits, with its tail."""
        return -(-bits // self.k) + (self.memory if self.termination == "terminated" else 0)

    def code_bits(self, bits: int) -> int:
        """The bits that are sent for one frame of `bits` message bits."""
        return kept_count(self.puncture, self.steps(bits) * self.n)

    def message_bits(self, code_bits: int) -> int:
        """The inverse of `code_bits`."""
        return self._frame_sizes(code_bits)

    @cached_property
    def _frame_sizes(self) -> Callable[[int], int]:
        return lru_cache(64)(self._fitting_bits)

    def _fitting_bits(self, code_bits: int) -> int:
        steps = Depuncturer(self.puncture).output_index(code_bits) // self.n
        bits = (steps - self.steps(0)) * self.k
        if bits < 0 or self.code_bits(bits) != code_bits:
            raise ValueError(
                f"soft_bits must be one whole frame, and none has {code_bits} code bits"
            )
        return self.checked_frame(bits)

    def checked_frame(self, bits: int | None) -> int:
        """`bits`, if a frame can have this many message bits."""
        if bits is None:
            raise ValueError(f"a {self.termination} code needs frame_bits to work on a stream")
        if bits % self.k:
            raise ValueError(f"frame_bits must be a multiple of k = {self.k}, not {bits}")
        if self.termination == "tail-biting":
            if bits <= self.memory * self.k:
                raise ValueError(f"frame_bits must exceed {self.memory * self.k} for tail-biting")
            self._circulation_states(bits // self.k)
        return bits

    def encoder(self) -> Processor:
        if self.termination == "streaming":
            steps = packer(self.k), TrellisWalker(self.trellis), unpacker(self.n)
            return Cascade(*steps, Puncturer(self.puncture))
        bits = self.checked_frame(self.frame_bits)
        return FrameProcessor(
            lambda frames: self.encode(frames.reshape(-1, bits)),
            (bits, np.uint8),
            (self.code_bits(bits), np.uint8),
        )

    def decoder(self, hard_input: bool = False, two_threads: bool = False) -> Processor:
        item = 1, np.float32
        if hard_input:
            source = FrameProcessor(lambda bits: bits * np.float32(2) - 1, (1, np.uint8), item)
        else:
            source = FrameProcessor(HardBitWatch(), item, item)
        return Cascade(source, self.llr_decoder(two_threads))

    def llr_decoder(self, two_threads: bool = False) -> Processor:
        """`decoder` for input that is known to be LLRs."""
        if self.termination == "streaming":
            search = copy(self.fast_search)
            search.helper = ThreadPoolExecutor(1, "viterbi") if two_threads else None
            paths = viterbi_stream(search, self.depth)
            if self.k == 1 and self.puncture.all():
                return paths
            return Cascade(Depuncturer(self.puncture), paths, unpacker(self.k))
        bits = self.checked_frame(self.frame_bits)
        return FrameProcessor(
            lambda frames: self.decode(frames, bits),
            (self.code_bits(bits), np.float32),
            (bits, np.uint8),
        )

    def encode(self, frames: np.ndarray) -> np.ndarray:
        """Rows of message bits to rows of code bits, unchecked."""
        walk = self._walker.walk
        inputs = pack(frames.ravel(), self.k).reshape(len(frames), frames.shape[1] // self.k)
        outputs, ends = walk(inputs, np.zeros(len(frames)))
        if self.termination == "terminated":
            outputs = np.hstack([outputs, walk(self._tail_inputs[ends], ends)[0]])
        else:
            outputs, _ = walk(inputs, self._circulation_states(inputs.shape[1])[ends])
        return puncture(unpack(outputs, self.n).reshape(len(frames), -1), self.puncture)

    def decode(self, llrs: np.ndarray, bits: int) -> np.ndarray:
        """The finite float32 LLRs of whole frames to rows of `bits` message bits, unchecked."""
        frames = depuncture(llrs, self.puncture, self.steps(bits) * self.n)
        if self.termination == "terminated":
            inputs = self._search(frames, state=0)[:, : bits // self.k]
        else:  # A tail-biting frame is wrapped around for one traceback depth at both ends.
            margin = self.depth * self.n
            wrapped = frames.take(np.arange(-margin, frames.shape[1] + margin), 1, mode="wrap")
            inputs = self._search(wrapped, ANY_STATE)[:, self.depth : -self.depth]
        return unpack(inputs, self.k).reshape(len(frames), bits)

    def _circulation_states(self, steps: int) -> np.ndarray:
        """Item z is the state that returns to itself under a frame that leads from 0 to z."""
        states = np.arange(self.trellis.states)
        drifted, jump, left = states, self.trellis.next_state[:, 0], steps
        while left:
            drifted = jump[drifted] if left & 1 else drifted
            jump, left = jump[jump], left >> 1
        if len(np.unique(drifted ^ states)) < len(states):
            raise ValueError(
                f"frame_bits: this recursive code has no tail-biting frame of {steps} steps, "
                "because that is a multiple of a period of its feedback; choose another length"
            )
        return np.argsort(drifted ^ states)

    def _search(self, frames: np.ndarray, state: int) -> np.ndarray:
        steps, idle = frames.shape[1] // self.n, self.idle_inputs
        if steps > EXACT_STEPS:
            paths = [self.fast_search.long_frame(row, self.depth, state, state) for row in frames]
            return paths[0][None] if len(paths) == 1 else np.array(paths)
        if not self._has_idle_inputs:
            return self.fast_search.exact_frames(frames.ravel(), steps, state)
        priors = np.zeros((len(frames), steps, self.k), np.float32)
        outweighing = 2 * abs(frames).sum(axis=1)
        priors[:, -len(idle) :] -= outweighing[:, None, None] * idle
        frames = np.dstack([frames.reshape(-1, steps, self.n), priors])
        return self._search_with_priors.frames(frames.ravel(), steps, state, state)

    @cached_property
    def _has_idle_inputs(self) -> bool:
        return bool(self.idle_inputs.any())

    @cached_property
    def _search_with_priors(self) -> PathSearch:
        """With idle inputs, the LLRs of each step are followed by the priors of its inputs."""
        trellis = self.trellis
        words = trellis.output << self.k | np.arange(trellis.inputs)
        used = np.unique(words)
        metric = Metric.linear(-1.0 * bit_table(self.n + self.k)[used])
        return PathSearch(Trellis(trellis.next_state, np.searchsorted(used, words)), metric)

    @cached_property
    def _walker(self) -> Walker:
        return Walker(self.trellis)

    @cached_property
    def _tail_inputs(self) -> np.ndarray:
        return tail_inputs(self.trellis, self.memory)
