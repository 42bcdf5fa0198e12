"""Whatever is typed is read rightly, or refused with a `ValueError` that names the cause."""

import contextlib
import itertools
import json
import re
import warnings

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio.commexam.text import parse, units
from hypothesis import assume, given, settings
from hypothesis import strategies as st

pytestmark = pytest.mark.filterwarnings("error")
ROOT_HALF = 0.5**0.5

#: What takes text, and a sound text for it.
PARSERS = {
    "points": (cx.Constellation, "[1+j, -1 + 1i; -1-j 1e0-j]"),
    "constellation": (cx.Constellation.named, "16-QAM"),
    "taps": (lambda text: cx.Pulse(text, 2), "(0.5, 1 - 2*j, -.5e-1)"),
    "channel": (cx.Equalizer, "1 0.5+0.2i -j"),
    "echoes": (lambda text: cx.Channel(echoes=text), "1, 0, 0.3j"),
    "chips": (cx.SpreadingCode, "1 -1 j"),
    "bits": (cx.SpreadingCode.from_bits, "1 1 1 0 0 1 0"),
    "matrix": (cx.BlockCode, "[0 1 1 1 0; 1 0 1 0 1]"),
    "word": (cx.BlockCode.hamming().decode, "1101000 0110100"),
    "polynomial": (lambda text: cx.BlockCode.cyclic(7, text), "g(X) = 1 + X + X^3"),
    "generators": (cx.ConvolutionalCode, "[7 5]"),
    "puncture": (lambda text: cx.ConvolutionalCode([7, 5], puncture=text), "1 1; 1 0"),
    "parity checks": (lambda text: cx.TcmCode.from_parity_checks("8psk", text), "11 2 4"),
    "response": (cx.PartialResponse, "1, 0, -1"),
    "mode": (cx.Mode.named, "16qam-1/2"),
}
WORDS = [
    *"0179 ,;.+-*^=ejiXD[]()\n\t\0\ufeff\u2212\u00b3\u0663",
    "",
    "nan",
    "inf",
    "1e308",
    "9" * 25,
]


def damaged(text, rng):
    for _ in range(rng.integers(1, 4)):
        start = rng.integers(len(text) + 1)
        rest = "" if rng.random() < 0.05 else text[start + rng.integers(3) :]
        text = text[:start] + WORDS[rng.integers(len(WORDS))] + rest
    return text


@pytest.mark.parametrize("name", PARSERS)
def test_damaged_text(name, rng):
    parse, sound = PARSERS[name]
    warnings.simplefilter("ignore", UserWarning)
    parse(sound)
    refused = 0
    for text in ["", *(damaged(sound, rng) for _ in range(200))]:
        try:
            result = parse(text)
        except ValueError:
            refused += 1
        else:
            arrays = getattr(result, "_fields", {}).values()
            assert all(np.isfinite(a).all() for a in arrays if isinstance(a, np.ndarray)), text
    assert 0 < refused <= 200


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("(1,2),(-1,3)", [1 + 2j, -1 + 3j]),
        ("{(1, 2) (-1, 3)}", [1 + 2j, -1 + 3j]),
        ("(1,2)(-1,3)", [1 + 2j, -1 + 3j]),
        ("(1,2);(-1,3)", [1 + 2j, -1 + 3j]),
        ("[[1,2],[-1,3]]", [1 + 2j, -1 + 3j]),
        ("[(0.9,0.8)]", [0.9 + 0.8j]),
        ("1, (0.5,0.2)", [1, 0.5 + 0.2j]),
        ("0.5(1+j),1", [0.5 + 0.5j, 1]),
        ("1, 0.5 (1 + j)", [1, 0.5 + 0.5j]),
        ("-(1+0.5j),1", [-1 - 0.5j, 1]),
        ("(1+j)(1-j), (1 -2j)*2", [2, 2 - 4j]),
        ("(1+j) (1-j), 2", [1 + 1j, 1 - 1j, 2]),
        ("1 j,", [1, 1j]),
        ("1,0.5 j", [1, 0.5j]),
        ("1 + 0.5 j", [1 + 0.5j]),
        ("1+j2, 1 - j 0.5, j/2", [1 + 2j, 1 - 0.5j, 0.5j]),
        ("1 -1 j -j", [1, -1, 1j, -1j]),
        ("[1 -2j]", [1, -2j]),
        ("(1 -2j)", [1 - 2j]),
        ("1 - 2j", [1 - 2j]),
        ("1/sqrt(2), 1/√2, 2^-0.5, 2**(-1/2), cos(pi/4)", [ROOT_HALF] * 5),
        ("-2^2, sqrt(-1), 2\u00d710⁻³, 0x1F, 1_000", [-4, 1j, 0.002, 31, 1000]),
        ("exp(j pi/2), 0.5e^{jπ}, 2∠90°, complex(1, 2)", [1j, -0.5, 2j, 1 + 2j]),
        ("h = [1 0.5+0.2i]';", [1, 0.5 - 0.2j]),
        ("[1 0.5+0.2i].'", [1, 0.5 + 0.2j]),
        ("1/sqrt(2)*[1 -1]", [ROOT_HALF, -ROOT_HALF]),
        ("np.array([1, 2, 1]) / 4", [0.25, 0.5, 0.25]),
        ("[1 2] + j*[3 4]", [1 + 3j, 2 + 4j]),
        ("[1. +0.j  0.5+0.2j]", [1, 0.5 + 0.2j]),
        ("array([1. +0.j , 0.5+0.2j], dtype=complex64)", [1, 0.5 + 0.2j]),
        ("exp(2j*pi*(0:3)/4)", [1, 1j, -1, -1j]),
        ("[-3:2:3]", [-3, -1, 1, 3]),
        ("[1; 2]", [1, 2]),
        ("'1, 2'", [1, 2]),
    ],
)
def test_lists(text, values):
    assert parse.complex_list("h", text) == pytest.approx(values)


@pytest.mark.parametrize(
    ("text", "values", "advice"),
    [
        ("(1, 0.5)", [1, 0.5], "write [(I, Q)]"),
        ("1 -0.5j", [1, -0.5j], "leave out the space"),
        ("1 0.5 j", [1, 0.5, 1j], "leave out the space"),
        ("0.5 (1+j)", [0.5, 1 + 1j], "leave out the space"),
        ("[1 2; -1 3]", [1 + 2j, -1 + 3j], "read as I and Q"),
        ("[1 2 3; 4 5 6]", [1, 2, 3, 4, 5, 6], "one after the other"),
    ],
)
def test_a_second_reading_gets_a_warning(text, values, advice):
    with pytest.warns(UserWarning, match=re.escape(advice)):
        assert parse.complex_list("h", text) == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/2j", "divisor"),
        ("1/2pi", "divisor"),
        ("e^j2", "exponent"),
        ("2^3^2", "exponent"),
        ("1, 0.5 -0.2j", "two ways"),
        ("[0]*4", "Python repeats"),
        ("[1,2]+[3,4]", "two lists"),
        ("(1,2),(3,4,5)", "mixes pairs"),
        ("0,75;1,25", "decimal commas"),
        ("1,000", "decimal commas"),
        ("1.2.3", "missing before .3"),
        ("1,,2", "missing before a comma"),
        ("1e", "unknown name"),
        ("1/0", "divided by zero"),
        ("9^9999", "too large"),
        ("(1]", "closes nothing"),
        ("(1", "not closed"),
        ("±1", "write each value"),
        ("__import__('os')", "out of place"),
        ("(" * 21 + "1" + ")" * 21, "20 deep"),
        ("0:10:2", "first:step:last"),
        ("0:1e12", "operations"),
        pytest.param("1" * (2**20 + 1), "longer than", id="long"),
    ],
)
def test_a_refusal_names_the_cause(text, cause):
    with pytest.raises(ValueError, match=f"^h must be .*{cause}"):
        parse.complex_list("h", text)


FINITE = st.floats(-1e6, 1e6)
COMPLEX = st.builds(complex, FINITE, FINITE)
EIGHTHS = st.integers(-99, 99).map(lambda n: n / 8)
SUMS = st.recursive(
    st.sampled_from(["2", "0.5", "3e-1", "1.5j", "pi"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["{}+{}", "{} - {}", "{}*{}", "({})/({})", "(-{})**2*{}", "({})*-({})"]),
        inner,
        inner,
    ),
)


@settings(max_examples=100)
@given(SUMS)
def test_arithmetic_agrees_with_python(text):
    try:
        expected = eval(text, {"pi": np.pi})
    except ZeroDivisionError:
        assume(False)
    assert parse.number("x", text) == pytest.approx(expected)


@given(st.lists(COMPLEX, min_size=2, max_size=6))
def test_lists_as_programs_print_them(values):
    pairs = [(value.real, value.imag) for value in values]
    matlab = "[" + "  ".join(f"{i!r} {'-+'[q >= 0]} {abs(q)!r}i" for i, q in pairs) + "]"
    for text in repr(values), repr(pairs), json.dumps(pairs), matlab:
        assert parse.complex_list("h", text) == values


@given(st.lists(st.builds(complex, EIGHTHS, EIGHTHS), min_size=1, max_size=12))
def test_arrays_as_numpy_prints_them(values):
    for text in str(np.array(values)), repr(np.array(values, np.complex64)):
        assert parse.complex_list("h", text) == values


@given(st.integers(1, 4), st.integers(2, 6), st.randoms(use_true_random=False))
def test_matrices_in_every_notation(height, width, random):
    rows = [[random.randint(0, 1) for _ in range(width)] for _ in range(height)]
    spaced = [" ".join(map(str, row)) for row in rows]
    columns = "; ".join(" ".join(map(str, column)) for column in zip(*rows, strict=True))
    texts = [repr(rows), str(np.array(rows, float)), repr(np.array(rows, np.uint8))]
    texts += [f"G = [{'; '.join(spaced)}];", "\r\n".join(spaced), f"[{columns}]'"]
    for text in texts:
        assert parse.matrix("G", text) == rows
    packed = [row.replace(" ", "") for row in spaced]
    for text in [*texts, " ".join(packed), ",".join(packed), repr(packed), packed]:
        assert parse.bit_rows("G", text).tolist() == rows


def test_groups_of_bits():
    assert parse.bit_rows("G", "10 | 110; 01 | 011").shape == (2, 5)
    assert parse.bit_rows("G", "[1;1;0]").shape == (3, 1)
    assert parse.bits("m", "11, 10, 0").tolist() == [1, 1, 1, 0, 0]
    with pytest.raises(ValueError, match="length 4 and 5"):
        parse.bit_rows("G", "10110,1011")
    with pytest.warns(UserWarning, match="1 row, though.*length 6 and 7"):
        cx.BlockCode("1000110 0100011 001011 0001101")
    with pytest.warns(UserWarning, match="both spaces and commas"):
        cx.BlockCode("1 0 1 1 0, 0 1 0 1 1")


def test_hexadecimal_generators_are_no_polynomials():
    assert cx.ConvolutionalCode("0x4f,0x6d") == cx.ConvolutionalCode([0o117, 0o155])


@given(*[st.sets(st.integers(0, 12), min_size=1)] * 2, st.sampled_from(["X^{}", "D**{}", "z^-{}"]))
def test_polynomials_multiply_as_sequences_convolve(first, second, term):
    text = "".join(f"({' + '.join(map(term.format, powers))})" for powers in (first, second))
    product = np.convolve(*(np.bincount(list(powers)) for powers in (first, second))) % 2
    assert parse.polynomial("g", text).tolist() == product.tolist()


def test_polynomials():
    for text in "g(D) = 1 + D²", "x2+1", "(1+X)^2", "1 + X*X", "1+D^{2};":
        assert parse.polynomial("g", text).tolist() == [1, 0, 1]
    for text in "1+X+X", "1+X+D", "z + z^-1", "1-X", "2X", "X^99999", "(1+X^9999)^9999", "1+":
        with pytest.raises(ValueError, match="g must be a polynomial"):
            parse.polynomial("g", text)


@settings(max_examples=200)
@given(st.lists(st.sampled_from([*WORDS, *"{}'/:√|", "sqrt", "array", "pi", "[1 2]", "(1,2)"])))
def test_any_text_gives_a_value_or_a_value_error(pieces):
    readers = "number real complex_list real_list matrix words bits bit_rows polynomial"
    for reader in readers.split():
        with contextlib.suppress(ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            assert np.size(getattr(parse, reader)("x", "".join(pieces)))


@given(st.floats(1e-15, 1e14), st.sampled_from(["s", "W", "Hz", "bit/s"]))
def test_a_spelled_quantity_reads_back(value, unit):
    assume(value < 9e11 or unit in "sW")
    assert units.quantity(units.spelled(value, unit), unit) == pytest.approx(value, 1e-8, 0)


def test_m_is_mega_only_for_rates():
    for number, unit in itertools.product(["915m", "915 M", "0.915 G"], ["", "hz", "Hz"]):
        assert units.hertz(number + unit) == 915e6
    assert (units.quantity("2 mW", "W"), units.quantity("2 MW", "W")) == (2e-3, 2e6)
