"""Worked examples through the calculators, and through the command."""

import numpy as np
import pytest
from gnuradio.commexam.lab import design

from support import Worked, complex_array
from support.commands import call_json


def solve(*arguments, **options):
    flags = [part for name, value in options.items() for part in (flag(name), typed(value))]
    return call_json("design", *arguments, *flags)


def flag(name):
    return "--" + name.replace("_", "-")


def typed(value):
    if np.ndim(value) == 2:
        return "; ".join(map(typed, value))
    return " ".join(map(str, np.ravel(value)))


def pick(answer, names):
    return {name: answer[name] for name in names.split()}


def column(table, name):
    return [row[name] for row in table]


def test_qam16_modem_design():
    example = Worked("qam16-modem-design")
    given = example.given
    answer = design.link(
        bandwidth=given["bandwidth_hz"],
        ser=given["symbol_error"],
        **pick(given, "bit_rate min_rolloff n0"),
    )
    example.check(
        **pick(answer, "order symbol_rate rolloff symbol_energy power"),
        es_n0_db=answer["esn0_db"],
        **pick(answer, "amplitude_spacing signal_space_spacing"),
        rolloff_with_8_points=next(row["rolloff"] for row in answer["trials"] if row["order"] == 8),
    )


def test_rrc_band_plan():
    example = Worked("rrc-band-plan")
    given = example.given
    answer = solve(
        "link", f"{given['order']}qam", "--band", *given["band_hz"], rolloff=given["rolloff"]
    )
    in_hertz = pick(answer, "carrier flat_edges half_power_edges zero_edges")
    example.check(
        **pick(answer, "symbol_rate bit_rate mean_energy"),
        **{f"{name}_hz": value for name, value in in_hertz.items()},
    )


def test_frequency_plans():
    example = Worked("msk4-frequency-plan")
    plan = solve("fsk", "--band", "950M", "1.25 GHz", order=4)
    example.check(**pick(plan, "symbol_rate"), spacing_hz=plan["spacing"], tones_hz=plan["tones"])
    example = Worked("cpfsk4-frequency-plan")
    plan = design.fsk(example.given["band_hz"], 4, "cpfsk")
    example.check(**pick(plan, "symbol_rate cycles_per_symbol"), tones_hz=plan["tones"])


def test_fsk4_noncoherent_error_rate():
    example = Worked("fsk4-noncoherent-error-rate")
    es_n0 = example.given["symbol_energy"] / example.given["n0"]
    rates = design.fsk((1, 2), 4, "cpfsk", 10 * np.log10(es_n0 / 2))["error_rates"][1]
    example.check(es_n0=es_n0, eb_n0=es_n0 / 2, symbol_error=rates["ser"], bit_error=rates["ber"])


def test_v29_constellation():
    example = Worked("v29-constellation")
    given = {name: complex_array(value) for name, value in example.given.items()}
    answer = solve("constellation", **given)
    example.check(
        **pick(answer, "mean_energy min_distance pairs_at_min_distance"),
        decisions=column(answer["decisions"], "index"),
        gray_at_min_distance=answer["gray_labels_exist"],
        gray_within_sqrt5=solve("constellation", "v29", within=5**0.5)["gray_labels_exist"],
    )


def test_phase_margins():
    psk, qam = design.constellation("8psk"), design.constellation("8qam")
    Worked("qam8-vs-psk8-phase-margin").check(
        psk_deg=psk["phase_margin_deg"],
        qam_ring_known_deg=qam["ring_known_phase_margin_deg"],
        qam_nearest_point_deg=qam["phase_margin_deg"],
    )


@pytest.mark.parametrize("name", ["block-5-2", "block-10-3"])
def test_block_codes(name):
    example = Worked(name)
    answer = solve("code", **example.given)
    example.check(
        **pick(answer, "n k rate min_distance detects corrects weight_distribution parity_check"),
        **pick(answer, "syndrome error corrected"),
        codebook=column(answer["codebook"], "codeword"),
        message=answer["decoded"],
    )


def test_syndrome_table():
    example = Worked("block-5-2-syndrome-table")
    table = solve("code", parity_check=example.given["parity_check"])["syndrome_table"]
    assert column(table, "syndrome") == example.given["syndromes"]
    example.check(coset_leaders=[sorted([row["error"], *row["equally_light"]]) for row in table])


def test_convolutional_code():
    encoding, decoding = Worked("conv-k3-encode"), Worked("conv-k3-viterbi")
    given = pick(encoding.given, "message") | pick(decoding.given, "received")
    answer = solve("code", "conv:generators=3,6,7", "--terminated", **given)
    encoding.check(
        next_state=np.reshape(column(answer["state_table"], "next_state"), (4, 2)),
        outputs=np.reshape(column(answer["state_table"], "output"), (4, 2, 3)),
        encoded=np.reshape(answer["encoded"], (-1, 3)),
        free_distance=answer["free_distance"],
    )
    decoding.check(
        message=answer["decoded"],
        corrected=np.reshape(answer["corrected"], (-1, 3)),
        distance=answer["metric"],
        runner_up_distance=answer["runner_up_metric"],
    )


def test_tcm():
    example = Worked("tcm-8psk-corrects-errors")
    given = example.given
    answer = solve(
        "code",
        points=complex_array(given["points"]),
        next_state=given["next_state"],
        output=given["output_point"],
        samples=complex_array(given["samples"]),
    )
    example.check(
        bit_pairs=np.reshape(answer["decoded"], (-1, 2)),
        point_indices=answer["corrected"],
        nearest_point_indices=answer["nearest"],
        squared_metric=answer["metric"],
    )
    Worked("tcm-8psk-free-distance").check(
        mean_energy=np.mean(abs(complex_array(answer["points"])) ** 2),
        **pick(answer, "partition_distances_squared free_distance coding_gain_db"),
        **pick(answer, "parallel_distance_squared diverging_distance_squared"),
    )


def test_zf_duobinary_equalizer():
    example = Worked("zf-duobinary-equalizer")
    pulse = example.given["pulse"]
    answer = solve("equalizer", channel=pulse, ntaps=3, kind="zf-exact", target=[1, 1], delay=3)
    example.check(**pick(answer, "taps response"))
    assert "spectral null" in answer["notes"][0]


def test_isi_linear_equalizer():
    example = Worked("isi-linear-equalizer")
    channel, taps, levels = (example.given[name] for name in ("channel", "equalizer", "n0"))
    answers = [design.equalizer(channel, taps=taps, noise_variance=n0) for n0 in levels]
    example.check(
        **pick(answers[0], "noise_gain delay"),
        joint_response=answers[0]["response"],
        levels_for_plus_one=answers[0]["levels"],
        error_probability=column(answers, "ber_after"),
    )


def test_cyclic_prefix_overhead():
    answer = solve("ofdm", fft_len=256, cp_len=20, spacing="4.3125kHz")
    Worked("cyclic-prefix-overhead").check(
        **pick(answer, "overhead throughput_factor energy_factor"),
        block_period=answer["symbol_period"],
        power_factor=answer["energy_factor"] * answer["throughput_factor"],
        bandwidth_factor_at_same_period=answer["symbol_period"] * answer["spacing"],
    )
