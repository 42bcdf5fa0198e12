"""Runs each simulated example flowgraph without a display, and writes docs/gallery.md.

./run python tools/gallery.py
"""

import os
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NAMES = [
    "pcm_link",
    "qam16_rrc",
    "msk_and_gmsk",
    "equalizer_ladder",
    "adaptive_equalizers",
    "tcm_beside_qpsk",
    "turbo_coding",
    "own_code",
    "ofdm_prefix",
    "ofdm_estimation",
    "dsss_rake",
    "fading",
    "impairments",
]
HEAD = """# Gallery

The flowgraphs that need no radio, as they run. [Companion](companion.md#examples) lists them all.
"""


def photograph(program: Path) -> None:
    from PyQt5 import Qt

    application = Qt.QApplication(["gallery", "-platform", "offscreen"])
    found = runpy.run_path(str(program))
    graph = found[program.stem]()
    found.get("snippets_main_after_init", id)(graph)
    graph.start()
    graph.show()
    end = time.monotonic() + 6
    while time.monotonic() < end:
        application.processEvents()
        time.sleep(0.02)
    picture = graph.grab().scaledToWidth(900, Qt.Qt.SmoothTransformation).toImage()
    picture.convertToFormat(Qt.QImage.Format_Indexed8, Qt.Qt.ThresholdDither).save(
        str(ROOT / f"docs/images/gallery/{program.stem}.png")
    )
    os._exit(0)  # Some examples have a thread that never ends.


def main() -> None:
    (ROOT / "docs/images/gallery").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        sources = [ROOT / f"examples/grc/{name}.grc" for name in NAMES]
        subprocess.run(["commexam", "grcc", "-o", folder, *sources], check=True)
        settings = os.environ | {"XDG_CONFIG_HOME": folder}
        for name in NAMES:
            command = [sys.executable, __file__, Path(folder, f"{name}.py")]
            subprocess.run(command, check=True, env=settings, cwd=ROOT / "examples/grc")
    entries = (
        f"\n## [{name}](../examples/grc/{name}.grc)\n\n![](images/gallery/{name}.png)\n"
        for name in NAMES
    )
    (ROOT / "docs/gallery.md").write_text(HEAD + "".join(entries))


if __name__ == "__main__":
    photograph(Path(sys.argv[1])) if sys.argv[1:] else main()
