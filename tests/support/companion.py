"""GNU Radio Companion's own loader, and our examples for it."""

from functools import cache

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from . import ROOT

EXAMPLES = {path.stem: path for path in sorted((ROOT / "examples/grc").glob("*.grc"))}
#: These would open a radio, so they are never run.
HARDWARE = [name for name in EXAMPLES if name.startswith(("soapy", "uhd"))]


@cache
def platform():
    version = gr.major_version(), gr.api_version(), gr.minor_version()
    loaded = Platform(name="tests", prefs=gr.prefs(), version=gr.version(), version_parts=version)
    ours = str(ROOT / "grc")
    loaded.build_library([path for path in loaded.config.block_paths if path != ours] + [ours])
    return loaded
