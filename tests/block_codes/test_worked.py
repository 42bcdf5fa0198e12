import numpy as np
import pytest
from gnuradio.commexam import BlockCode

from support import Worked

SIZES = "n", "k", "rate", "min_distance", "detects", "corrects", "weight_distribution"


def facts(code, *more):
    return {name: getattr(code, name) for name in (*SIZES, *more)}


@pytest.mark.parametrize(
    ("name", "more"),
    [("block-3-1-repetition", []), ("block-4-3-parity", []), ("block-4-2", ["parity_check"])],
)
def test_listing(name, more):
    example = Worked(name)
    example.check(**facts(BlockCode(example.given["generator"]), "codebook", *more))


def test_the_named_codes_are_those_of_the_examples():
    Worked("block-3-1-repetition").check(**facts(BlockCode.repetition(3), "codebook"))
    Worked("block-4-3-parity").check(**facts(BlockCode.parity(3), "codebook"))


@pytest.mark.parametrize(
    ("name", "more"),
    [("block-5-2", ["codebook"]), ("block-10-3", ["codebook"]), ("block-10-6", [])],
)
def test_decoding(name, more):
    example = Worked(name)
    code, received = BlockCode(example.given["generator"]), example.given["received"]
    corrected = code.correct(received).codewords[0]
    example.check(
        **facts(code, "parity_check", *more),
        syndrome=code.syndrome(received),
        error=corrected ^ received,
        corrected=corrected,
        message=code.decode(received),
    )


def test_block_5_2_syndrome_table():
    example = Worked("block-5-2-syndrome-table")
    code = BlockCode.from_parity_check(example.given["parity_check"])
    leaders = [code.coset_leaders(syndrome).tolist() for syndrome in example.given["syndromes"]]
    example.check(coset_leaders=leaders)
    assert all(row in rows for row, rows in zip(code.syndrome_table.tolist(), leaders, strict=True))


@pytest.mark.parametrize("name", ["concatenated-4-1", "concatenated-10-3"])
def test_concatenation(name):
    example = Worked(name)
    outer, inner = (BlockCode(example.given[f"{part}_generator"]) for part in ("outer", "inner"))
    example.check(**facts(BlockCode.concatenated(outer, inner), "generator", "codebook"))


def cyclic_facts(given, *more):
    n, polynomial, message = given["n"], given["generator_polynomial"], given["message"]
    product = BlockCode.cyclic(n, polynomial, systematic=False)
    systematic = BlockCode.cyclic(n, polynomial).encode(message)
    return facts(product, "check_polynomial", *more) | {
        "product_codeword": product.encode(message),
        "parity": systematic[: -len(message)],
        "systematic_codeword": systematic,
    }


def test_cyclic_4_3():
    example = Worked("cyclic-4-3")
    shifts = [np.roll(example.given["word"], power) for power in (1, 2, 3)]
    assert not BlockCode.cyclic(4, "1 + X").syndrome(shifts).any()
    example.check(**cyclic_facts(example.given, "codebook"), cyclic_shifts=shifts)


def test_cyclic_15_11():
    example = Worked("cyclic-15-11")
    example.check(**cyclic_facts(example.given))
