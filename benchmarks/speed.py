"""Runs each of our blocks beside its fastest stock counterpart, and prints the table."""

import argparse
import re
import runpy
import sys
from pathlib import Path

from harness import Comparison, measure, verify
from page import add_write_option, publish

HERE = Path(__file__).parent
HEADING = """\
| Ours | Stock | Unit | Ours | Stock | Ratio |
|---|---|---|--:|--:|--:|"""
UNITS = {
    "bits": "Mbit/s",
    "samples": "MS/s",
    "symbols": "Msymbol/s",
    "chips": "Mchip/s",
    "bytes": "MB/s",
}


def comparisons() -> list[Comparison]:
    files = sorted((HERE / "peers").glob("*.py"))
    return [comparison for file in files for comparison in runpy.run_path(str(file))["COMPARISONS"]]


def millions(rate: float) -> str:
    return f"{float(f'{rate / 1e6:.3g}'):g}"


def row(comparison: Comparison, seconds: float, rounds: int) -> str:
    ours, stock, ratio = measure(comparison, seconds, rounds)
    if ratio < comparison.target:
        print(f"below {comparison.target:g}:", comparison.ours.label, file=sys.stderr)
    unit = UNITS.get(comparison.unit, f"M {comparison.unit}/s")
    return (
        f"| {comparison.ours.label} | {comparison.stock.label} | {unit} "
        f"| {millions(ours)} | {millions(stock)} | **{ratio:.1f}** |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=0.7, help="the length of one run")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--check", action="store_true", help="only check the outputs")
    options = add_write_option(parser)
    chosen = (each for each in comparisons() if re.search(options.only, each.ours.label))
    if options.check:
        for each in chosen:
            verify(each)
            print("right:", each.ours.label)
        return
    publish(HEADING, (row(each, options.seconds, options.rounds) for each in chosen), options.write)


if __name__ == "__main__":
    main()
