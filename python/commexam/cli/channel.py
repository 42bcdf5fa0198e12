"""commexam channel"""

from collections.abc import Iterator
from typing import Any

import click
import numpy as np

from .._items import as_samples
from ..io import ends
from ..io.power import LEAST_SAMPLES, SignalPower
from ..io.stream import NOTHING, PeerVanished, Reader, warn
from . import _guard as guard
from . import _impairments
from . import _options as options
from ._command import Command
from ._output import report, say


@click.command("channel", cls=Command)
@options.stream_source
@options.stream_target
@click.option(
    "--snr",
    type=options.Bounded("dB", -100, 200),
    help="The signal's power over the noise's, per sample.",
)
@click.option("--noise-variance", type=float, help="N0, of a complex sample; instead of --snr.")
@_impairments.options
@options.sample_format
@click.option("--to-format", metavar="FORMAT", help="The output's format, if it is another.")
@click.option(
    "--sample-rate",
    type=options.RATE,
    help="The rate, for frequencies in Hz and for a WAV or SigMF output.  [default: the input's]",
)
@options.pass_tags
@options.as_json
def command(
    source: str,
    target: str,
    sample_format: str | None,
    to_format: str | None,
    sample_rate: float | None,
    pass_tags: bool,
    as_json: bool,
    **given: Any,
) -> None:
    """Add noise, multipath, interference and offsets to a stream. It ends when either side does.

    A level in dB is relative to the signal's power. A FREQ is in cycles per sample, or in Hz if
    it has a unit or is above 0.5.
    """
    with guard.opened_by("--replay"):
        impairments = _impairments.Impairments(**given)
    if ends.is_mono(sample_format) or ends.is_mono(to_format):
        raise ValueError("a channel acts on I and Q, so its format cannot be wav-mono")
    to_format = to_format or ends.format_unless_named(target, sample_format)
    guard.reads_end("--from", source, sample_format)
    guard.writes_end("--to", target, to_format)
    if (address := ends.tcp_end(source)) and address == ends.tcp_end(target):
        raise ValueError(f"--from and --to must differ: on {address} it would wait for itself")
    signal, samples, complete = SignalPower(), 0, False
    follows_power = impairments.needs_power and not ends.is_file(source)
    with ends.open_reader(source, sample_format) as reader:
        if reader.description.real:
            raise ValueError(f"a channel acts on I and Q, and {source} is mono")
        about = reader.description._replace(rate=sample_rate or reader.description.rate)
        impairments.set_rate(about.rate)
        if impairments.needs_power and not follows_power:
            _measure(source, sample_format, signal)
            impairments.set_power(signal.power)
        with ends.open_writer(target, to_format, pass_tags, about) as writer:
            try:
                for chunk in _chunks(reader):
                    had_signal = bool(signal.power)
                    if follows_power and signal.update(chunk):
                        impairments.set_power(signal.power)
                        if had_signal:
                            warn("the input became stronger, so the noise and levels were raised")
                    writer.write(impairments.channel.process(chunk))
                    samples += len(chunk)
                writer.write(impairments.channel.flush())
                complete = True
            except PeerVanished as error:
                say(str(error))
            except KeyboardInterrupt:
                writer.cancelled.set()
                if not ends.tcp_end(source):  # Ctrl-C is the usual end only of a live stream.
                    raise OSError(f"interrupted, so {target} is not whole") from None
    if writer.keeps_old_file:
        raise OSError(f"{source} gave no samples")
    if impairments.needs_power and not signal.power:
        warn("the input had no power, so nothing was added relative to it")
    if writer.clipped:
        say(f"{writer.clipped} samples were clipped; a lower --gain would save them.")
    variance = impairments.noise_variance
    result = {"samples": samples, "clipped": writer.clipped, "noise_variance": variance}
    measured = f" for a signal power of {signal.power:.4g}" if signal.power else ""
    report(
        {**result, "signal_power": signal.power or None, "complete": complete},
        f"Passed {samples} samples, with a noise variance of {variance:.4g}{measured}.",
        as_json,
        aside=target == "-",
    )


def _measure(source: str, sample_format: str | None, signal: SignalPower) -> None:
    """Read a file through once beforehand, so that its quiet start gets the right noise too."""
    with ends.open_reader(source, sample_format) as reader:
        for chunk in _chunks(reader):
            signal.update(chunk)


def _chunks(reader: Reader) -> Iterator[np.ndarray]:
    """Chunks that are long enough to measure after their leading zeros, but for a pause."""
    held = NOTHING
    while (samples := reader.read()) is not None:
        held = np.concatenate([held, as_samples(samples)])
        if not len(samples) or len(held) - np.argmax(held != 0) >= LEAST_SAMPLES:
            yield held
            held = NOTHING
    yield held
