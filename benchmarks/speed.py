"""Runs each of our blocks beside its fastest stock counterpart, and prints the table."""

import argparse
import re
import runpy
from pathlib import Path

from harness import Comparison, measure
from page import add_write_option, publish

HERE = Path(__file__).parent
HEADING = """\
| Ours | Stock | Millions a second | Ours | Stock | Ratio | Target |
|---|---|---|--:|--:|--:|--:|"""


def comparisons() -> list[Comparison]:
    files = sorted((HERE / "peers").glob("*.py"))
    return [comparison for file in files for comparison in runpy.run_path(str(file))["COMPARISONS"]]


def millions(rate: float) -> str:
    return f"{float(f'{rate / 1e6:.3g}'):g}"


def row(comparison: Comparison, seconds: float, rounds: int) -> str:
    ours, stock, ratio = measure(comparison, seconds, rounds)
    verdict = " (stock wins)" if ratio < 1 else " (missed)" if ratio < comparison.target else ""
    return (
        f"| {comparison.ours.label} | {comparison.stock.label} | {comparison.unit} "
        f"| {millions(ours)} | {millions(stock)} | **{ratio:.1f}**{verdict} "
        f"| {comparison.target:g} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=0.7, help="the length of one run")
    parser.add_argument("--rounds", type=int, default=5)
    options = add_write_option(parser)
    chosen = (each for each in comparisons() if re.search(options.only, each.ours.label))
    publish(HEADING, (row(each, options.seconds, options.rounds) for each in chosen), options.write)


if __name__ == "__main__":
    main()
