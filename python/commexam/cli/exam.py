"""commexam exam"""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import click

from .. import _checks as check
from .._files import resolved
from ..lab.design import Answer
from ..lab.design._writing import plain
from ..lab.documents.files import FORMATS, refuse_existing, write_files
from ..lab.documents.pdf import typesetter
from ..lab.exam import KINDS
from ..lab.exam.kind import drawn
from ..lab.exam.sheets import Variant, files_for, plain_statement
from ..text.class_list import read_names
from . import _guard as guard
from . import _options as options
from . import design
from ._command import Command, InputFile
from ._design_topic import solved
from ._output import progress, report

_MAX_VARIANTS, _MAX_PROBLEMS = 999, 30
_VARIANTS_FOR_WORKERS = 8  # With fewer, starting them takes longer than the work.
_JSON_VERSION = 1


@click.command("exam", cls=Command)
@click.argument("kinds", nargs=-1, metavar="KIND...")
@click.option("--list", "lists", is_flag=True, help="Print the kinds of problem.")
@click.option(
    "--variants", type=click.IntRange(1, _MAX_VARIANTS), help="[default: one for each name, or 1]"
)
@click.option(
    "--seed", type=int, default=0, show_default=True, help="It gives the same exam again."
)
@click.option("--out", metavar="DIR", help="The folder for the sheets and answers.json.")
@click.option(
    "--format", "ending", type=click.Choice(list(FORMATS)), default="pdf", show_default=True
)
@click.option("--title", default="Digital communications", show_default=True)
@click.option("--names", type=InputFile(), help="A class list: CSV, or a name on each line.")
@click.option("--overwrite", is_flag=True, help="Replace files that exist.")
@options.as_json
def command(
    kinds: tuple[str, ...],
    lists: bool,
    variants: int | None,
    seed: int,
    out: str | None,
    ending: str,
    title: str,
    names: Path | None,
    overwrite: bool,
    as_json: bool,
) -> None:
    """Make exam sheets with new numbers, and their worked solutions."""
    if lists:
        text = "\n".join(f"{name:20}{kind.title}" for name, kind in KINDS.items())
        report({"kinds": list(KINDS)}, text, as_json)
        return
    chosen = _checked(kinds)
    if out is None:
        raise ValueError("give --out DIR, the folder for the sheets")
    guard.reads("--names", names)
    students: list[Any] = read_names(names) if names else []
    count = variants or len(students) or 1
    if not len(students) <= count <= _MAX_VARIANTS:
        raise ValueError(
            f"--variants must be {len(students)} to {_MAX_VARIANTS}, one for each name"
        )
    if ending == "pdf":
        typesetter()
    folder = resolved(out)
    if not overwrite:
        refuse_existing([folder / "answers.json"], "--overwrite")
    sheets, keys = zip(
        *_variants(chosen, students + [None] * (count - len(students)), seed), strict=True
    )
    key = {"version": _JSON_VERSION, "title": title, "seed": seed, "variants": keys}
    files = {"answers.json": json.dumps(key, indent=1, allow_nan=False).encode()}
    with progress("Writing", count, layout="{l_bar}{bar}| {n} of {total} variants") as bar:
        for made in _rendered(sheets, title, ending):
            files |= made
            bar.update()
    if not overwrite:
        refuse_existing((folder / name for name in files), "--overwrite")
    folder.mkdir(parents=True, exist_ok=True)
    write_files(folder, files)
    text = f"{count} variant{'s' * (count > 1)} in {out}, with answers.json"
    report({"variants": count, "files": sorted(files)}, text, as_json)


def _checked(kinds: Sequence[str]) -> list[str]:
    words = " ".join(kinds).lower().replace(",", " ").replace("_", "-").split()
    if not 1 <= len(words) <= _MAX_PROBLEMS:
        raise ValueError(f"give 1 to {_MAX_PROBLEMS} kinds of problem; --list shows them")
    return [check.choice("KIND", word, KINDS) for word in words]


def _solve(arguments: Sequence[str]) -> Answer:
    return solved(design.command.commands[arguments[1]], arguments[2:])


def _variants(
    kinds: list[str], students: list[str | None], seed: int
) -> Iterator[tuple[Variant, dict[str, Any]]]:
    """Each with its entry in answers.json. More variants leave the first ones as they were."""
    used: set[str] = set()
    for number, student in enumerate(students, 1):
        variant, entries = Variant(number, student, []), []
        for place, kind in enumerate(kinds):
            problem, answer = drawn(kind, Random(f"{seed} {number} {place}"), _solve, used)
            variant.problems.append(problem)
            answers = plain({name: answer[name] for name in KINDS[kind].answers})
            entry = {"kind": kind, "statement": plain_statement(problem), "answers": answers}
            entries.append(entry | {"arguments": problem.arguments})
        yield variant, {"variant": number, "name": student, "problems": entries}


def _rendered(sheets: Sequence[Variant], title: str, ending: str) -> Iterator[dict[str, bytes]]:
    render = partial(files_for, title=title, ending=ending, solve=_solve)
    if len(sheets) < _VARIANTS_FOR_WORKERS:
        yield from map(render, sheets)
        return
    from loky import ProcessPoolExecutor, cpu_count

    pool = ProcessPoolExecutor(min(cpu_count(), len(sheets) // 4))
    try:
        yield from pool.map(render, sheets)
    finally:
        pool.shutdown(kill_workers=True)
