"""Runs a sweep."""

from __future__ import annotations

import os
import sys
from concurrent.futures import Future
from contextlib import suppress
from copy import copy
from functools import cache
from itertools import chain
from queue import Empty, SimpleQueue
from typing import Any

from numpy.typing import ArrayLike
from tqdm import tqdm

from ... import __version__
from ... import _checks as check
from .._scheme import Scheme
from .axis import Axis
from .results import Sweep
from .saved import Saved
from .work import Job, Task, packed
from .workers import Workers, worker_pool


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a sweep. `sweep` holds what was measured so far."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep


def ber(
    schemes: Any,
    ebn0_db: ArrayLike | None = None,
    *,
    esn0_db: ArrayLike | None = None,
    vary: str | dict[str, ArrayLike] | None = None,
    errors: int = 100,
    max_bits: float = 1e7,
    confidence: float = 0.95,
    seed: int = 0,
    workers: int | None = None,
    scheduler: Any = None,
    save: str | os.PathLike | None = None,
    progress: bool = True,
    **options: Any,
) -> Sweep:
    """Measures error rates. A seed gives the same result with any workers, interrupted or not.

    Args:
        schemes: one or a list of: a `Chain`, a name, a `Scheme`, a modulation, or a code to send
            with BPSK.
        ebn0_db: up to 1000 numbers from -50 to 100, or text such as `"0,2,4"` or `"0:0.5:10"`.
        esn0_db: in its place, the energy of a symbol over N0, without any prefix and pilots.
        vary: one option of the channel or the chain with its values, as `"phase=0:0.1:0.5"` or
            `{"cp_len": [0, 4, 8]}`. It is then the x axis, at one Eb/N0.
        errors: a point ends with the batch that brings it to this many wrong frames,
        max_bits: or with the frame that brings it to this many message bits.
        confidence: of the intervals.
        workers: processes; by default one for each core.
        scheduler: the address of a Dask scheduler, or a `distributed.Client`, to work instead.
        save: a file that keeps the counts as they grow. A sweep resumes from it.
        progress: show a bar after the first second, on a terminal or in a notebook.
        options: for each scheme, such as `channel="rayleigh"`; see `Scheme`.

    >>> point = ber("bpsk", 0, workers=1).points[0]
    >>> round(point.theory, 4), abs(point.ber - point.theory) < 0.003
    (0.0786, True)
    """
    axis = Axis.of(ebn0_db, esn0_db, vary)
    errors = check.integer("errors", errors, 1, 10**18)
    budget = check.integer("max_bits", max_bits, 1, 10**18)
    confidence = check.number("confidence", confidence, 0.5, 0.999999)
    seed = check.integer("seed", seed, 0, 2**63 - 1)
    pool, saved = worker_pool(workers, scheduler), Saved(save)
    chosen = _with_distinct_names([axis.first(scheme, options) for scheme in _listed(schemes)])

    jobs: dict[int, Job] = {}  # by their counts, which equal schemes share
    curves = [axis.places(scheme) for scheme in chosen]
    counts = [[saved.counted(p.scheme, seed, p.ebn0_db) for p in curve] for curve in curves]
    pack = cache(packed)
    for place, counted in zip(chain(*curves), chain(*counts), strict=True):
        template = Task(__version__, pack(place.scheme), place.ebn0_db, seed, range(0), 0, 0)
        jobs[id(counted)] = Job(place.scheme, template, errors, budget, counted)

    def results() -> Sweep:
        tallies = [[counted.total for counted in row] for row in counts]
        complete = all(job.progress == 1 for job in jobs.values())
        return Sweep(axis, curves, tallies, seed, confidence, complete)

    try:
        with pool as started, _bar(progress) as bar:
            _work(list(jobs.values()), started, saved, bar)
    except KeyboardInterrupt:
        raise Interrupted(results()) from None
    finally:
        saved.write()
    return results()


def _work(jobs: list[Job], workers: Workers, saved: Saved, bar: tqdm) -> None:
    finished: SimpleQueue[Future] = SimpleQueue()
    under_way: dict[Future, tuple[Job, Task]] = {}
    total = len(jobs)
    while jobs := [job for job in jobs if job.progress < 1]:
        room = workers.capacity()
        for job in jobs:
            while len(under_way) < room and (task := job.task(workers.seconds, 1 / room)):
                future = workers.submit(task)
                under_way[future] = job, task
                future.add_done_callback(finished.put)
        with suppress(Empty):
            future = finished.get(timeout=1)
            job, task = under_way.pop(future)
            job.count(task, *future.result())
        saved.write_when_due()
        left = sum(job.progress < 1 for job in jobs)
        bar.set_postfix_str(f"{total - left} of {total} points", refresh=False)
        bar.update(1 - sum(1 - job.progress for job in jobs) / total - bar.n)


def _bar(shown: bool) -> tqdm:
    return tqdm(
        total=1,
        file=sys.stdout if "ipykernel" in sys.modules else None,  # Jupyter paints stderr red.
        bar_format="{percentage:3.0f}%|{bar}| {elapsed}{postfix}",
        mininterval=0.2,
        miniters=0,
        delay=1,
        disable=not (shown and (sys.stderr.isatty() or "ipykernel" in sys.modules)),
        leave=False,
    )


def _listed(schemes: Any) -> list[Any]:
    if not isinstance(schemes, list | tuple):
        return [schemes]
    check.integer("the number of schemes", len(schemes), 1, 100)
    return list(schemes)


def _with_distinct_names(schemes: list[Scheme]) -> list[Scheme]:
    """Schemes that share a name get their channel added to it, or else a number."""
    names = [scheme.name for scheme in schemes]
    full = [f"{scheme.name} ({scheme.channel})" for scheme in schemes]
    for index, name in enumerate(names):
        if names.count(name) > 1:
            schemes[index] = copy(schemes[index])
            unique = full.count(full[index]) == 1
            schemes[index].name = full[index] if unique else f"{name} ({index + 1})"
    return schemes
