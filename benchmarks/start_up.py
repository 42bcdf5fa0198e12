"""How long the commands take for a small file."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from page import add_write_option, publish

HEADING = "| Command | Seconds |\n|---|--:|"
PAIR = "tx small --to sent.cf32", "rx --from sent.cf32 --out copy"
ROUNDS = 7


def seconds(program: Path, commands: tuple[str, ...], folder: str) -> float:
    """The kernels and the bytecode are kept, as in a usual install."""
    environment = os.environ | {"NUMBA_CACHE_DIR": folder, "PYTHONDONTWRITEBYTECODE": ""}
    Path(folder, "small").write_bytes(bytes(range(256)) * 80)
    started = time.perf_counter()
    for command in commands:
        arguments = [program, *command.split()]
        subprocess.run(arguments, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - started


def rows() -> Iterator[str]:
    program = Path(sys.executable).with_name("commexam")
    with tempfile.TemporaryDirectory() as folder:
        for label, commands, rounds in (
            ("`tx`, then `rx`, with an empty cache", PAIR, 1),
            ("The same again", PAIR, ROUNDS),
            ("`--help`", ("--help",), ROUNDS),
        ):
            taken = median(seconds(program, commands, folder) for _ in range(rounds))
            yield f"| {label} | {taken:.2f} |"


if __name__ == "__main__":
    publish(HEADING, rows(), add_write_option(argparse.ArgumentParser(description=__doc__)).write)
