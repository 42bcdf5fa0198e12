"""The speed of `commexam ber`: against the same simulation in komm, and with two workers."""

import argparse
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from statistics import median

from gnuradio.commexam import lab

from page import add_write_option, publish

HERE = Path(__file__).parent
KOMM_VERSION = "0.37.0"
HEADING = """\
| Simulation, in Mbit/s | Against | Ours | Other | Ratio |
|---|---|--:|--:|--:|"""
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

#: Runs for about this many seconds, and gives the bits per second and the bit error rate.
Simulation = Callable[[float], tuple[float, float]]


@dataclass(frozen=True)
class Case:
    label: str
    scheme: str
    ebn0_db: float


QAM, K7 = Case("Uncoded 16-QAM", "16qam", 10), Case("K=7 code, soft decisions", "bpsk-1/2", 2)


def swept(case: Case, bits: float, workers: int) -> tuple[float, float]:
    """By the clock on the wall, with all that `ber` does: workers' start, theory and intervals."""
    start = time.perf_counter()
    limits = {"errors": 10**18, "max_bits": round(bits)}
    (point,) = lab.ber(case.scheme, case.ebn0_db, **limits, workers=workers, progress=False).points
    return point.bits / (time.perf_counter() - start), point.ber


@cache
def rough_speed(case: Case) -> float:
    swept(case, 1, 1)  # compiles the kernels
    return swept(case, 3e7, 1)[0]


def ours(case: Case, workers: int, seconds: float) -> tuple[float, float]:
    return swept(case, rough_speed(case) * workers * seconds, workers)


@cache
def komm_python() -> Path:
    """komm needs NumPy 2, which GNU Radio's environment may not have, so it gets its own."""
    python = HERE.parent / ".venv/komm/bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", python.parents[1]], check=True)
    install = [python, "-m", "pip", "install", "-q", f"komm=={KOMM_VERSION}"]
    subprocess.run(install, check=True, stdout=sys.stderr)
    return python


def komm(case: Case, seconds: float) -> tuple[float, float]:
    script = [komm_python(), HERE / "komm_simulation.py", case.scheme, case.ebn0_db, seconds]
    output = subprocess.check_output([*map(str, script)], env=os.environ | ONE_THREAD)
    bits, errors, taken = map(float, output.split())
    return bits / taken, errors / bits


def compared(first: Simulation, second: Simulation, seconds: float, n: int) -> str:
    """Medians over `n` rounds that take turns."""
    rates = []
    for _ in range(n):
        (rate, ber), (other_rate, other_ber) = first(seconds), second(seconds)
        if not 0.8 < ber / other_ber < 1.25:
            raise SystemExit(f"the simulations differ: error rates {ber:.3g} and {other_ber:.3g}")
        rates.append((rate / 1e6, other_rate / 1e6, rate / other_rate))
    rate, other_rate, ratio = map(median, zip(*rates, strict=True))
    return f"{rate:.3g} | {other_rate:.3g} | **{ratio:.1f}** |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3, help="the length of one run")
    parser.add_argument("--rounds", type=int, default=3)
    options = add_write_option(parser)
    pairs = {}
    for case in (QAM, K7):
        one, two = partial(ours, case, 1), partial(ours, case, 2)
        pairs[f"| {case.label}, one core | komm {KOMM_VERSION}"] = one, partial(komm, case)
        pairs[f"| {case.label}, two workers | one worker"] = two, one
    rows = (
        f"{label} | {compared(*pair, options.seconds, options.rounds)}"
        for label, pair in pairs.items()
        if re.search(options.only, label)
    )
    publish(HEADING, rows, options.write)


if __name__ == "__main__":
    main()
