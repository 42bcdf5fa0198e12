"""What the tests share."""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import cache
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


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds  # kernels may have to be compiled
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def run_example(name, *arguments, cwd=None):
    """The standard output of a script in examples/."""
    command = [sys.executable, ROOT / "examples" / name, *map(str, arguments)]
    return run_after_warm_up(command, cwd)


def run_after_warm_up(command, cwd=None):
    """Where `commexam warm-up` has been run, the program gets only its kernels and may add none."""
    entries = _warm_up_entries()
    with tempfile.TemporaryDirectory() as folder:
        (kernels := Path(folder, "commexam")).mkdir()
        for entry in entries:
            (kernels / entry.name).symlink_to(entry)
        environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if entries else {})
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=200, cwd=cwd, env=environment
        )
        compiled = [path.name for path in kernels.iterdir() if not path.is_symlink()]
    assert done.returncode == 0, done.stderr
    assert not compiled, "warm-up lacks these kernels: run tools/list_kernels.py"
    return done.stdout


@cache
def _warm_up_entries():
    from gnuradio.commexam.jit.precompile import recipes

    if os.environ.get("COMMEXAM_KERNEL_NOTES"):  # the list is being made
        return set()
    paths = {recipe.path() for recipe in recipes()}
    return {path.absolute() for path in paths} if all(p and p.exists() for p in paths) else set()
