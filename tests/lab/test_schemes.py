"""Each kind of scheme measures what its theory, or someone else's simulation, says."""

import json
import pickle

import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam import lab
from gnuradio.commexam.chain import names
from gnuradio.commexam.lab._scheme import setup_of

from support import data_path, q_function, rate_interval

MULTIPATH = ":echoes=1,0.5+0.3j,-0.2"


def measured(scheme, ebn0_db, **options):
    limits = {"errors": 200, "max_bits": 3e6, "confidence": 0.999, "workers": 1}
    return lab.ber(scheme, ebn0_db, **limits | options).points[0]


@pytest.mark.parametrize(
    ("name", "ebn0_db"),
    [
        ("bpsk", 4),
        ("16-QAM", 8),
        ("8psk-rayleigh:diversity=2", 10),
        ("custom:points=1,j,-1,-j:labels=0,1,2,3", 5),
        ("golay", 5),
        ("qpsk-hamming:parity_bits=4", 5),
        ("2fsk-repetition:n=3", 9),
        ("msk", 5),
        ("msk-precoded-rayleigh:frame_bits=64", 8),
        ("cpfsk-precoded", 5),
        ("duobinary:detection=symbol", 8),
        ("dicode:order=4:detection=symbol", 6),
        ("bch", 5),
        ("dbpsk", 5),
        ("dqpsk", 7),
        ("pi/4-dqpsk", 7),
        ("dbpsk-rayleigh:frame_bits=64", 8),
        ("oqpsk", 4),
        ("oqpsk-rayleigh:frame_bits=64", 8),
        ("4fsk", 6),
        ("4fsk-coherent", 5),
        ("2fsk-rayleigh", 10),
        ("ofdm-16qam:fft_len=32:cp_len=4" + MULTIPATH, 10),
        ("ofdm-rayleigh" + MULTIPATH, 10),
        ("dsss-rayleigh:chips=1,1,-1", 8),
        ("qpsk" + MULTIPATH, 8),
        ("qpsk-zf" + MULTIPATH, 8),
        ("16qam-mmse:ntaps=11" + MULTIPATH, 12),
    ],
)
def test_exact_theory_lies_in_the_interval(name, ebn0_db):
    point = measured(name, ebn0_db)
    assert point.theory_kind == "exact"
    assert point.ber_low <= point.theory <= point.ber_high < 2.5 * point.ber_low
    if point.fer_theory_kind == "exact":
        assert point.fer_low <= point.fer_theory <= point.fer_high
    if point.ser_theory:
        assert point.ser / point.ser_theory == pytest.approx(point.ber / point.theory, rel=0.05)


@pytest.mark.parametrize(
    ("name", "ebn0_db", "kind", "low", "high"),
    [
        ("qpsk-1/2", 3, "upper bound", 0.25, 1),
        ("bpsk-3/4", 4, "upper bound", 0.3, 1),
        ("bpsk-1/2-rayleigh", 5.5, "upper bound", 0.3, 1),
        ("conv-hard:generators=7,5:termination=terminated", 6, "upper bound", 0.4, 1),
        ("hamming-soft", 5, "upper bound", 0.7, 1),
        ("8psk-tcm:states=4", 6, "upper bound", 0.5, 1),
        ("qpsk-dfe" + MULTIPATH, 8, "lower bound", 1, 2),
        ("qpsk-mlse" + MULTIPATH, 7, "lower bound", 1, 1.5),
        ("qpsk-mmse-rayleigh:ntaps=9" + MULTIPATH, 8, "lower bound", 1, 4),
        ("16qam-1/2", 6, "approximation", 0.3, 1),
        ("rs", 5.5, "approximation", 0.95, 1.05),
        ("qpsk-rs(15,9):interleave=3", 5, "approximation", 1, 1.3),
        ("duobinary", 7, "lower bound", 3, 4),
        ("4cpfsk", 8, "approximation", 0.8, 1.1),
        ("gmsk", 7, "approximation", 0.8, 1.1),
        ("bpsk-rake-rayleigh" + MULTIPATH, 8, "approximation", 1, 1.1),
    ],
)
def test_bounds_hold_and_are_close(name, ebn0_db, kind, low, high):
    point = measured(name, ebn0_db)
    assert point.theory_kind == kind
    assert point.ber_low < high * point.theory and point.ber_high > low * point.theory
    assert point.ber_high < 4 * point.ber_low


@pytest.mark.parametrize(
    ("options", "ber_kind", "fer_kind"),
    [
        ("termination=terminated:frame_bits=8", "upper bound", "upper bound"),
        ("termination=tail-biting:frame_bits=4", None, None),
        ("termination=tail-biting:frame_bits=48", "approximation", "approximation"),
        ("frame_bits=1", "upper bound", "approximation"),
    ],
)
def test_no_short_frame_exceeds_an_upper_bound(options, ber_kind, fer_kind):
    point = measured(f"conv:generators=7,5:{options}", 5)
    if point.theory_kind == "upper bound":
        assert point.ber_low <= point.theory
    if point.fer_theory_kind == "upper bound":
        assert point.fer_low <= point.fer_theory
    assert (point.theory_kind, point.fer_theory_kind) == (ber_kind, fer_kind)


def test_a_long_tail_biting_code_with_two_inputs_has_theory():
    code = commexam.ConvolutionalCode([[0o3, 0o1, 0o3], [0o1, 0o2, 0o2]], termination="tail-biting")
    assert lab.Scheme("bpsk", code).theory_kind() == "approximation"


def test_closed_forms_of_fading_and_of_the_prefix():
    ratio = 10
    assert lab.Scheme.named("2fsk-rayleigh").theory(10) == pytest.approx(1 / (2 + ratio))
    assert lab.Scheme.named("ofdm").theory(10) == pytest.approx(q_function((1.6 * ratio) ** 0.5))
    assert lab.Scheme.named("dbpsk-rayleigh").theory(10) == pytest.approx(0.5 / (1 + ratio))
    assert lab.Scheme.named("msk-noncoherent").theory(10) is None


def test_the_turbo_code_meets_the_published_curve():
    curves = json.loads(data_path("curves/aff3ct_reference_curves.json").read_text())["curves"]
    ebn0_db, _, _, frames, _, bad = curves["turbo_lte_k6144"]["points"][4]
    point = measured("qpsk-turbo-1/3", ebn0_db)
    low, high = rate_interval(bad, frames)
    assert point.fer_low < high and point.fer_high > low
    assert point.theory is None


@pytest.mark.parametrize(
    ("curve", "scheme", "row"),
    [
        ("ldpc_wifi_648_540_spa10", "ldpc:alist=ALIST:iterations=10:method=sum-product", 5),
        ("polar_1024_512_sc", "polar:list_size=1", 8),
        ("rs_31_23", "rs(31,23)", 22),
    ],
)
def test_other_codes_meet_their_published_curves(curve, scheme, row):
    curves = json.loads(data_path("curves/ldpc_polar_rs_curves.json").read_text())["curves"]
    ebn0_db, _, _, frames, _, bad = curves[curve]["points"][row]
    name = scheme.replace("ALIST", str(data_path("vectors/ldpc/wifi_648_540.alist")))
    point = measured(name, ebn0_db, errors=60)
    low, high = rate_interval(bad, frames)
    assert point.fer_low < high and point.fer_high > low
    assert point.fer_theory is None or point.fer_low < point.fer_theory < point.fer_high


@pytest.mark.parametrize("code", ["ldpc(1024,512)", "polar(256,128):crc_bits=11"])
def test_hard_decisions_cost_a_soft_decoder_about_two_decibels(code):
    soft = measured(code, 1.5, errors=60)
    worse, better = (measured(code, db, errors=60, decisions="hard") for db in (2.5, 4.2))
    assert better.fer_high < soft.fer < worse.fer_low


def test_a_decoder_gains_from_the_llrs_of_differential_psk():
    soft, hard = (measured(f"dqpsk-1/2-{kind}", 6.5, max_bits=2e5) for kind in ("soft", "hard"))
    assert soft.ber_high < hard.ber_low / 4


def test_tcm_weighs_faded_symbols():
    plain, coded = (measured(name, 14, channel="rayleigh") for name in ("qpsk", "8psk-tcm"))
    assert coded.ber_high < plain.ber_low / 10


def test_turbo_equalization_gains_with_each_turn():
    link = "bpsk-mlse-conv:generators=7,5:echoes=0.407,0.815,0.407:iterations="
    once, thrice = (measured(link + turns, 5, max_bits=2e5) for turns in "13")
    assert thrice.ber_high < once.ber_low / 2


def test_a_whole_modem_pays_for_its_synchronisation():
    sweep = lab.ber("modem-qpsk:frame_bytes=100", [4, 13], max_bits=8000, workers=1)
    assert [(point.frames, point.fer, point.ber) for point in sweep.points] == [
        (10, 1, 0.5),
        (10, 0, 0),
    ]
    assert sweep.points[1].ber_high > 0.1  # ten frames prove little


@pytest.mark.parametrize(
    ("guess", "name"),
    [
        ("QAM16 + K7", "16qam-1/2"),
        ("uncoded_psk-8", "8psk"),
        ("4-PSK-viterbi", "qpsk-conv"),
        ("qam-16-3/4", "16qam-3/4"),
        ("bfsk", "2fsk"),
        ("block:generator=101,011", "block:generator=1 0 1; 0 1 1"),
        ("block:parity_check=111", "block:parity_check=1,1,1"),
        ("msk:precoded=No", "msk"),
        ("golay24", "golay:extended=true"),
        ("4cpfsk", "cpm:order=4:index=1/4"),
        ("bch", "bch:n=15:k=7"),
        ("BCH [15, 5]", "bch:n=15:k=5"),
        ("(7,4) Hamming", "hamming"),
        ("π/4-DQPSK", "pi4dqpsk"),
        ("offset-QPSK", "qpsk-oqpsk"),
        ("custom:points=1,j,-1,-j:labels=00,01,11,10", "custom:points=1,j,-1,-j:labels=0,1,3,2"),
        ("custom:points=(1,0),(-1,0)", "custom:points=1,-1"),
        ("block:generator=101 011", "block:generator=[1 0 1; 0 1 1]"),
        ("Reed-Solomon", "rs(255,223)"),
        ("rs-dvb", "rs(204,188):first_root=0"),
        ("ldpc-3/4:k=300", "ldpc(400,300)"),
        ("ldpc", "ldpc:k=8448:n=16896"),
        ("polar:n=256", "polar(256,128)"),
        ("conv(111,101)", "conv:generators=7,5"),
        ("conv(1+D+D^2, 1+D^2)", "conv:generators=7,5"),
        ("conv(7,5)_8", "conv:generators=7,5"),
        ("conv:generators=X+X^2,1+X+X^2", "conv:generators=3,7"),
        ("conv(133,171):puncture=[1;1;1;0;0;1]", "3/4"),
        ("conv(7,5)", "conv:generators=7,5"),
        ("qpsk-conv[133 171]", "qpsk-1/2"),
        ("(7,5)-convolutional-QPSK", "qpsk-conv:generators=7,5"),
        ("poly2trellis(7,[133 171])", "1/2"),
        ("poly2trellis(4,[13 15],13)", "conv:generators=13,15:feedback=13"),
        ("poly2trellis([2 2],[3 1 3;1 2 2])", "conv:generators=3 1 3;1 2 2"),
    ],
)
@pytest.mark.filterwarnings("ignore:generators")
def test_other_spellings(guess, name):
    assert names.parts(*names.read(guess, {})) == names.parts(*names.read(name, {}))


def test_own_objects_are_the_same_as_their_names():
    code = commexam.ConvolutionalCode([0o7, 0o5])
    schemes = [code, lab.Scheme("bpsk", code, name="mine"), "conv:generators=7 5"]
    points = lab.ber(schemes, 3, workers=1).points
    assert [point.scheme for point in points] == ["bpsk-convolutional-1/2", "mine", schemes[2]]
    assert len({point.errors for point in points}) == 1


def test_the_scale_of_a_constellation_does_not_matter():
    large = commexam.Constellation.named("16qam", normalize=False)
    for options in ({}, {"receiver": "mmse", "echoes": [1, 0.4]}):
        big, unit = (measured(lab.Scheme(points, **options), 9) for points in (large, "16qam"))
        assert (big.ber, big.theory) == pytest.approx((unit.ber, unit.theory), rel=1e-3)


@pytest.mark.parametrize("mode", commexam.Mode.names())
def test_every_mode_is_a_scheme_with_and_without_synchronisation(mode):
    assert not isinstance(names.parts(*names.read(mode, {}))[0], commexam.Mode)
    modem = setup_of(lab.Scheme.named(f"modem-{mode}:frame_bytes=8")).link.mode
    assert pickle.loads(pickle.dumps(modem)).name == commexam.Mode.named(mode).name


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("17qam", "'17qam' is unknown.*16qam.*golay.*ofdm-qpsk-1/2"),
        ("duobinary-rayleigh", "neither fading"),
        ("msk:precoded=maybe", "precoded must be one of true"),
        ("conv:constraint_length=9", "needs generators"),
        ("uncoded-1/2", "takes no rate"),
        ("ofdm:profile=wifi", "from Python"),
        ("rs-soft", "takes hard decisions"),
        ("ldpc-1/2:n=100:k=40", "leave out 1/2"),
        ("polar:iterations=3", "no option iterations"),
        ("conv(2,1,7)", "looks like the size"),
        ("bch(15,7,5)", "must be the size"),
        ("dqpsk-mmse", "receiver must be one of noncoherent"),
        ("oqpsk:sps=3", "even number"),
        ("bpsk-qpsk", "one modulation"),
        ("bpsk:iterations=3", "no option iterations; it has: .*channel"),
        ("bpsk:frame_bits", "name=value"),
        ("bpsk:frame_bits=0", "frame_bits must be"),
        ("bch:n=15", "needs the option k"),
        ("golay-1/2", "takes no rate"),
        ("bpsk-1/2:generators=7,5", "write conv"),
        ("conv:generators=8,5", "octal"),
        ("msk-mmse", "receiver must be one of coherent"),
        ("2fsk-soft-1/2", "must be hard"),
        ("bpsk:diversity=2", "needs channel rayleigh"),
        ("msk-rayleigh:diversity=2", "diversity is for"),
        ("modem-qpsk-9/10", "the mode must be one of"),
        ("64qam-mlse:echoes=1,1,1,1,1", "branches|states"),
    ],
)
def test_a_wrong_name_is_explained(name, message):
    with pytest.raises(ValueError, match=f"(?s)^scheme .*({message})"):
        lab.Scheme.named(name)


def test_a_catastrophic_code_runs_without_theory():
    point = measured("conv:generators=6,5:allow_catastrophic=true", 3)
    assert point.theory is None and np.log10(point.ber) > -1.5
