"""Prints a table, and puts it into docs/performance.md in place of the one with its heading."""

import argparse
import re
from collections.abc import Iterable
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs/performance.md"


def add_write_option(parser: argparse.ArgumentParser) -> argparse.Namespace:
    parser.add_argument("only", nargs="?", default="", help="a pattern that picks rows")
    parser.add_argument("--write", action="store_true", help=f"put the table in {PAGE.name}")
    options = parser.parse_args()
    if options.write and options.only:
        parser.error("--write needs the whole table")
    return options


def publish(heading: str, rows: Iterable[str], write: bool) -> None:
    lines = [heading]
    print(heading)
    for row in rows:
        lines.append(row)
        print(row, flush=True)
    if write:
        table = re.compile(re.escape(heading) + r"(\n\|.*)*")
        PAGE.write_text(table.sub(lambda _: "\n".join(lines), PAGE.read_text()))
