"""What the tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = json.loads((ROOT / "tests/worked-examples.json").read_text())["examples"]


def data_path(name):
    """A file of the reference data, which lies beside the checkout or in COMMEXAM_DATA."""
    folder = Path(os.environ.get("COMMEXAM_DATA", ROOT.parent / "shared/data"))
    if not folder.is_dir():
        reason = f"other people's reference data is not in {folder}; set COMMEXAM_DATA"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return folder / name


class Worked:
    """A worked example: its `given` values, and a check of every expected one."""

    def __init__(self, name):
        self._example = next(example for example in EXAMPLES if example["id"] == name)
        self.given = self._example["given"]

    def check(self, **results):
        self._compare(results, self._example["expected"], self._example["id"])

    def _compare(self, result, expected, where):
        if isinstance(expected, dict):
            assert set(result) == set(expected), where
            for key in expected:
                self._compare(result[key], expected[key], f"{where}.{key}")
        elif isinstance(expected, list):
            if isinstance(result, complex | np.complexfloating):
                result = result.real, result.imag
            assert len(result) == len(expected), f"{where}: {result}"
            for index, pair in enumerate(zip(result, expected, strict=True)):
                self._compare(*pair, f"{where}[{index}]")
        else:
            tolerance = self._example["tolerance"]
            slack = tolerance["abs"] + tolerance["rel"] * abs(expected)
            assert abs(float(result) - expected) <= slack, f"{where}: {result} != {expected}"


def complex_array(pairs):
    return np.array(pairs, float) @ [1, 1j]


def q_function(x):
    return special.erfc(np.asarray(x) / np.sqrt(2)) / 2


def random_bits(rng, count):
    return rng.integers(0, 2, count, dtype=np.uint8)


def noise(rng, count, variance=1.0):
    parts = rng.standard_normal(2 * count, np.float32) * np.float32(np.sqrt(variance / 2))
    return parts.view(np.complex64)


def bpsk_soft_bits(rng, bits, es_n0_db):
    """The exact soft bits of BPSK in white Gaussian noise."""
    mean = 4 * 10 ** (es_n0_db / 10)
    soft = mean * (2.0 * bits - 1) + np.sqrt(2 * mean) * rng.standard_normal(np.shape(bits))
    return soft.astype(np.float32)


def rate_interval(events, trials, confidence=0.999):
    """The Clopper-Pearson interval of a rate of independent events."""
    return stats.binomtest(int(events), int(trials)).proportion_ci(confidence)


def assert_rate(events, trials, expected):
    low, high = rate_interval(events, trials)
    assert low <= expected <= high, f"{events}/{trials} = {events / trials:.3g}, not {expected:.3g}"


def run_example(name, *arguments, cwd=None):
    """The standard output of a script in examples/."""
    command = [sys.executable, ROOT / "examples" / name, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=200, cwd=cwd)
    assert done.returncode == 0, done.stderr
    return done.stdout
