"""Quasi-cyclic codes, transposed matrices, and the edges between 5G formats."""

import numpy as np
import pytest
from gnuradio.commexam import BlockCode, LdpcCode

from support import random_bits


def expanded(base, z):
    block = lambda shift: np.roll(np.eye(z, dtype=int), shift, axis=1) * (shift >= 0)  # noqa: E731
    return np.block([[block(shift) for shift in row] for row in base])


@pytest.mark.parametrize("z", [5, 27, 64])
def test_a_qc_file_with_a_punctured_column(z, tmp_path, rng):
    base = [[1, 2, -1, 0, 0, -1, -1], [3, -1, 4, 1, 0, 0, -1], [-1, 0, 2, 3, -1, 0, 0]]
    rows = "\r\n".join(" ".join(map(str, row)) for row in base)
    (path := tmp_path / "h.qc").write_text(f"7 3 {z}\n\n{rows}\n\n0 1 1 1 1 1 1\n")
    code, matrix = LdpcCode.from_qc(path), expanded(base, z)
    assert (code.n, code.k) == (6 * z, 4 * z) and code == LdpcCode.from_base_matrix(base, z, [0])
    assert np.array_equal(code.parity_check.toarray(), matrix)
    message = random_bits(rng, code.k)
    word = code.encode(message)
    assert not (matrix @ np.r_[message[:z], word] % 2).any()
    assert np.array_equal(code.decode(8.0 * word - 4), message)


@pytest.mark.parametrize("text", ["", "3 1 4\n0 1", "2 1 4\n0 -2", "2 1 4\n0 1\n1 2", "2 1 0\n0 1"])
def test_a_wrong_qc_file_is_refused(text, tmp_path):
    (path := tmp_path / "h.qc").write_text(text)
    with pytest.raises(ValueError, match="not a valid QC file"):
        LdpcCode.from_qc(path)


def test_a_transposed_matrix_with_dependent_rows_is_no_other_code(tmp_path, rng):
    band = np.kron(np.eye(16, dtype=int), np.ones(6, int))
    matrix = np.vstack([band, *(band[:, rng.permutation(96)] for _ in range(2))])
    for make in LdpcCode, BlockCode.from_parity_check:
        with pytest.raises(ValueError, match="transposed"):
            make(matrix.T)
        with pytest.warns(UserWarning, match="transposed"):
            make("110;011;101;110")
    lines = [matrix.shape, (6, 3), matrix.sum(1), matrix.sum(0)]
    lines += [np.flatnonzero(line) + 1 for line in (*matrix, *matrix.T)]
    (path := tmp_path / "h.alist").write_text("\n".join(" ".join(map(str, x)) for x in lines))
    with pytest.warns(UserWarning, match="rows before its columns"):
        assert LdpcCode.from_alist(path) == LdpcCode(matrix)


@pytest.mark.parametrize(
    ("k", "z"), [(192, 32), (193, 26), (560, 72), (561, 64), (640, 72), (641, 72), (649, 72)]
)
def test_the_lifting_size_on_both_sides_of_each_limit(k, z):
    """TS 38.212, 5.2.2: Z is the least for which 6, 8, 9 or 10 columns hold k."""
    code = LdpcCode.nr(k, 3 * k, 2)
    assert code.sent_columns[0] == 2 * z


@pytest.mark.parametrize(
    ("k", "n", "graph"),
    [
        *[(292, 400, 2), (293, 400, 1), (3824, 7000, 2), (3825, 7000, 1)],
        *[(670, 1000, 2), (671, 1000, 1), (3840, 15360, 2), (3840, 15359, 1), (3841, 20000, 1)],
    ],
)
def test_the_base_graph_on_both_sides_of_each_limit(k, n, graph):
    assert LdpcCode.nr(k, n) == LdpcCode.nr(k, n, graph)
