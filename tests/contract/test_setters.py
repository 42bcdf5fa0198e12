"""Every setter of every block may be called while its graph runs."""

import threading

import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam.blocks._base import Block

from support import noise
from support.contract import all_cases, run


def taps(rng):
    return [1, *noise(rng, rng.integers(3), 0.02)]


def paths(rng):
    count = rng.integers(1, 4)
    return rng.choice(40, count, replace=False), noise(rng, count)


#: For each setter, from a generator to its arguments. A case may have `setters` of its own.
ARGUMENTS = {
    "set_bits_per_symbol": lambda rng: [rng.uniform(0.5, 4)],
    "set_channel": lambda rng: [taps(rng)],
    "set_design": lambda rng: [commexam.Equalizer.mmse_dfe(taps(rng), rng.integers(1, 30), 0.1)],
    "set_doppler": lambda rng: [rng.choice([None, 0, 0.01, 0.1])],
    "set_early_stop": lambda rng: [rng.random() < 0.5],
    "set_ebn0_db": lambda rng: [rng.uniform(-10, 30)],
    "set_echoes": lambda rng: [taps(rng)],
    "set_fading": lambda rng: [None],
    "set_frequency_offset": lambda rng: [rng.uniform(-0.5, 0.5)],
    "set_gain_db": lambda rng: [rng.uniform(-40, 40)],
    "set_gains": lambda rng: [noise(rng, 48)],
    "set_headroom_db": lambda rng: [rng.choice([None, -6, 6])],
    "set_iterations": lambda rng: [rng.integers(1, 4)],
    "set_memory": lambda rng: [rng.integers(2, 30)],
    "set_mode": lambda rng: [rng.choice(["16qam-1/2", "8psk-2/3"])],  # their bursts are as long
    "set_noise_variance": lambda rng: [10 ** rng.uniform(-3, 1)],
    "set_paths": paths,
    "set_phase": lambda rng: [rng.uniform(-4, 4)],
    "set_quantizer": lambda rng: [commexam.Quantizer.uniform(rng.integers(1, 6))],
    "set_rolloff": lambda rng: [rng.uniform(0.1, 1)],
    "set_scaling": lambda rng: [rng.choice([None, 0.5, 1])],
    "set_symbol_energy": lambda rng: [rng.uniform(0.5, 4)],
    "set_taps": lambda rng: [taps(rng)],
    "set_window": lambda rng: [rng.choice([0, 1000, 5000])],
}


def setters(case):
    names = set(dir(getattr(commexam, case.name.split()[0]))) - set(dir(Block))
    return sorted(name for name in names if name.startswith("set_"))


@pytest.mark.parametrize("case", [*filter(setters, all_cases())], ids=lambda case: case.name)
def test_no_item_is_lost_repeated_or_spoilt(case, rng):
    """Another thread starts on a setter whenever the block starts on a chunk."""
    block, names, threads, errors = case.make(), setters(case), [], []
    process, arguments = block._process, ARGUMENTS | case.setters

    def call(name, arguments):
        try:
            getattr(block, name)(*arguments)
        except Exception as error:
            errors.append(error)

    def process_beside_a_setter(*chunks):
        name = names[len(threads) % len(names)]
        threads.append(threading.Thread(target=call, args=(name, arguments[name](rng))))
        threads[-1].start()
        return process(*chunks)

    block._process = process_beside_a_setter
    outputs, _ = run(case, chunk=1 + max(case.count, case.length(case.count)) // 60, block=block)
    for thread in threads:
        thread.join()
    assert not errors and len(threads) > len(names)
    assert len(outputs[0]) == case.length(case.count) and np.isfinite(outputs[0]).all()
