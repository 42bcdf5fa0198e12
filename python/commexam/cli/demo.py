"""commexam demo"""

import filecmp
import json
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._python import running_module
from ..jit.precompile import compiling_ahead
from ..modem import Mode
from ..modem.mode import warm_up
from ..modem.trial import link_trial
from . import _guard as guard
from . import _options as options
from ._command import Command, InputFile
from ._output import report, say

_CHANNEL_TAPS = (1, 0, 0.2 + 0.1j)
_CLOCK_PPM = 20
_FRAME_BYTES = 1000
_MARGIN_DB = 3


@click.command("demo", cls=Command)
@click.argument("file", required=False, type=InputFile())
@options.mode_name
@click.option(
    "--ebn0",
    type=options.Bounded("dB", -20, 100),
    help="Link Eb/N0.  [default: enough for the mode]",
)
@options.as_json
def command(file: Path | None, mode: str, ebn0: float | None, as_json: bool) -> None:
    """Send FILE, or a built-in payload, over a noisy ZMQ link between three processes."""
    from gnuradio import gr  # noqa: F401 - without it, fail before compiling

    design = Mode.named(mode)
    if file is not None and not file.is_file():
        raise ValueError(f"{file} must be a regular file: it is read twice")
    guard.reads("FILE", file)
    say("Preparing the modem; the very first run compiles it, which can take half a minute.")
    with compiling_ahead(design.name):
        warm_up(design)
    ebn0 = _comfortable_ebn0(design) if ebn0 is None else ebn0
    burst = design.transmit(bytes(_FRAME_BYTES))
    offset = 0.6 * design.max_offset
    impairments = {
        "noise-variance": float(np.sum(abs(burst) ** 2)) / (8 * _FRAME_BYTES) / 10 ** (ebn0 / 10),
        "echoes": ",".join(map(str, _CHANNEL_TAPS)),
        "frequency-offset": offset,
        "ppm": _CLOCK_PPM,
        "delay": 0.37,
        "phase": 1,
        "gain": -20,
        "dc": "0.005+0.002j",
    }
    with tempfile.TemporaryDirectory(prefix="commexam-") as folder:
        if file is None:
            file = Path(folder, "payload.bin")
            frames = min(500, max(5, 10_000_000 // len(burst)))
            file.write_bytes(np.random.default_rng(0).bytes(frames * _FRAME_BYTES))
        copy, started = Path(folder, "received.bin"), time.monotonic()
        result = _transfer(file, copy, mode, impairments)
        verified = result["complete"] and filecmp.cmp(file, copy, shallow=False)
        result.update(
            bytes=file.stat().st_size,
            verified=verified,
            partial=None,
            mode=design.name,
            ebn0_db=ebn0,
            seconds=round(time.monotonic() - started, 2),
        )
    report(result, _summary(result, offset), as_json)
    raise SystemExit(0 if verified else 1)


def _comfortable_ebn0(mode: Mode) -> float:
    """A little above the level at which a few frames all arrive."""
    for ebn0 in range(2, 40, 2):
        if link_trial(mode, ebn0, 3, 0, _FRAME_BYTES, _CHANNEL_TAPS, _CLOCK_PPM).delivered == 3:
            break
    return ebn0 + _MARGIN_DB


def _transfer(file: Path, copy: Path, mode: str, impairments: dict[str, Any]) -> dict[str, Any]:
    """The receiver's report. It ends the others by leaving, as soon as the file is whole."""
    clean, noisy = _free_ends()
    program = running_module("gnuradio.commexam")
    settings = [f"--{name}={value}" for name, value in impairments.items()]
    senders = [
        ["tx", "--mode", mode, "--to", clean, "--repeat=3", str(file.resolve())],
        ["channel", "--from", clean, "--to", noisy, *settings],
    ]
    receiver = ["rx", "--mode", mode, "--from", noisy, "--out", str(copy), "--json", "--timeout=0"]
    with ExitStack() as stack:

        def start(arguments: list[str], **streams: Any) -> subprocess.Popen:
            process = stack.enter_context(subprocess.Popen(program + arguments, **streams))
            stack.callback(process.kill)
            return process

        log = stack.enter_context(tempfile.TemporaryFile("w+"))
        others = [start(arguments, stdout=log, stderr=log) for arguments in senders]
        rx = start(receiver, stdout=subprocess.PIPE, text=True)
        while True:
            try:
                output = rx.communicate(timeout=0.5)[0]
                break
            except subprocess.TimeoutExpired:
                if any(other.poll() for other in others):
                    rx.terminate()  # it might wait for ever for one that never started
        log.seek(0)
        errors = [line.strip().removeprefix("Error: ") for line in log if "Error" in line]
    if not output:
        raise OSError(f"the link failed. {' '.join(errors)}")
    return json.loads(output)


def _free_ends() -> list[str]:
    with socket.socket() as first, socket.socket() as second:
        for probe in (first, second):
            probe.bind(("127.0.0.1", 0))
        return [f"zmq:tcp://127.0.0.1:{probe.getsockname()[1]}" for probe in (first, second)]


def _summary(result: dict[str, Any], offset: float) -> str:
    failed = result["bad_headers"] + result["bad_payloads"] + result["frames_cut"]
    measured = {
        "snr_db": "SNR {:.1f} dB",
        "evm": "EVM {:.1%}",
        "frequency_offset": "carrier {:+.5f}",
        "clock_ppm": "clock {:+.0f} ppm",
    }
    seen = [text.format(result[key]) for key, text in measured.items() if result[key] is not None]
    return (
        f"Sent      {result['bytes']} bytes as {result['mode']}, tx -> channel -> rx over ZMQ\n"
        f"Channel   Eb/N0 {result['ebn0_db']:g} dB, multipath, DC, "
        f"carrier {offset:+.5f} cycles per sample, clock {_CLOCK_PPM:+} ppm\n"
        f"Measured  {', '.join(seen) or 'nothing'}\n"
        f"Frames    {result['frames_ok']} ok, {failed} failed, in {result['seconds']:.1f} s\n"
        f"Result    {'the copy is identical' if result['verified'] else 'FAILED: no whole copy'}"
    )
