"""commexam warm-up"""

import time

import click
import numba

from ..jit import kernel_cache
from ..jit.precompile import compiling, cores, recipes
from ._command import Command
from ._output import progress, report

_MOST_WORKERS = 16  # each takes about 400 MB


@click.command("warm-up", cls=Command)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def command(as_json: bool) -> None:
    """Compile every kernel now, on all cores, so that no block has to wait for it."""
    folder, every = kernel_cache.folder(), recipes()
    missing = [recipe for recipe in every if not recipe.is_compiled()]
    if missing:
        if not kernel_cache.is_writable():
            raise OSError(f"the kernel cache {folder} cannot be written; set NUMBA_CACHE_DIR")
        with (
            progress("Compiling", len(missing), " kernels") as bar,
            compiling(missing, min(cores(), _MOST_WORKERS), bar.update) as is_done,
        ):
            while not is_done():
                time.sleep(0.1)
    if left := [recipe.kernel for recipe in missing if not recipe.is_compiled()]:
        raise OSError(
            f"{len(left)} kernels, such as {left[0]}, could not be compiled into the cache "
            f"{folder}: its disk is full, or Numba {numba.__version__} cannot compile them"
        )
    kernel_cache.remove_old(kept={recipe.path() for recipe in every})
    result = {"kernels": len(every), "compiled": len(missing), "cache": str(folder)}
    report(result, f"All {len(every)} kernels are compiled, in {folder}.", as_json)
