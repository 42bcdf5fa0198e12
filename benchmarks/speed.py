"""Runs each of our blocks beside its fastest stock counterpart, and prints the table."""

import argparse
import re
import runpy
from pathlib import Path

from harness import Comparison, measure

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs/performance.md"
HEADING = """\
| Ours | Stock | Millions a second | Ours | Stock | Ratio | Target |
|---|---|---|--:|--:|--:|--:|"""


def comparisons() -> list[Comparison]:
    files = sorted((HERE / "peers").glob("*.py"))
    return [comparison for file in files for comparison in runpy.run_path(str(file))["COMPARISONS"]]


def row(comparison: Comparison, seconds: float, rounds: int) -> str:
    ours, stock, ratio = measure(comparison, seconds, rounds)
    verdict = " (stock wins)" if ratio < 1 else " (missed)" if ratio < comparison.target else ""
    return (
        f"| {comparison.ours.label} | {comparison.stock.label} | {comparison.unit} "
        f"| {ours / 1e6:.3g} | {stock / 1e6:.3g} | **{ratio:.1f}**{verdict} "
        f"| {comparison.target:g} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a pattern for our side's label")
    parser.add_argument("--seconds", type=float, default=0.7, help="the length of one run")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--write", action="store_true", help=f"put the table in {PAGE.name}")
    options = parser.parse_args()
    if options.write and options.only:
        parser.error("--write needs the whole table")
    lines = [HEADING]
    print(HEADING)
    for comparison in comparisons():
        if re.search(options.only, comparison.ours.label):
            lines.append(row(comparison, options.seconds, options.rounds))
            print(lines[-1], flush=True)
    if options.write:
        table = re.compile(re.escape(HEADING) + r"(\n\|.*)*")
        PAGE.write_text(table.sub(lambda _: "\n".join(lines), PAGE.read_text()))


if __name__ == "__main__":
    main()
