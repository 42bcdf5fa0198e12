from itertools import combinations

import numpy as np
import pytest
from gnuradio.commexam import Constellation, set_partition

from support import Worked, complex_array


def least_gap(points):
    return min(abs(a - b) for a, b in combinations(points, 2))


def test_cross32_partition():
    example = Worked("cross32-partition")
    cross = Constellation(complex_array(example.given["points"]), normalize=False)
    partition = set_partition(cross)
    names = {(1, 1): "A", (3, 1): "B", (1, 3): "C", (3, 3): "D"}
    quarters = partition.subsets[2]
    example.check(
        subsets={names[subset[0].real % 4, subset[0].imag % 4]: subset for subset in quarters},
        min_distance=partition.distances[0],
        subset_min_distances=[Constellation(q, normalize=False).min_distance for q in quarters],
        mean_energy=partition.constellation.mean_energy,
    )


@pytest.mark.parametrize(
    ("name", "squares"),
    [
        ("8psk", [2 - 2**0.5, 2, 4]),
        ("16qam", [4, 8, 16, 32]),
        ("32cross", [4, 8, 16, 32, 32]),
        ("256qam", 4 << np.arange(8)),
        ("8pam", [4, 16, 64]),
    ],
)
def test_distances_are_the_textbook_ones(name, squares):
    partition = set_partition(Constellation.named(name, normalize=False))
    np.testing.assert_allclose(partition.distances**2, squares)
    for level, subsets in enumerate(partition.subsets):
        for ending, subset in enumerate(subsets):
            assert set(subset) == set(partition.constellation.by_label[ending :: 1 << level])


def test_psk_gets_natural_labels():
    points = set_partition("16psk").constellation.by_label
    np.testing.assert_allclose(points, np.exp(2j * np.pi * np.arange(16) / 16))


def test_no_other_halves_are_further_apart(rng):
    for _ in range(30):
        points = rng.normal(size=(8, 2)) @ [1, 1j]
        best = max(
            min(least_gap(half), least_gap(set(points) - set(half)))
            for half in combinations(points, 4)
        )
        found = set_partition(Constellation(points, normalize=False)).distances[1]
        assert found == pytest.approx(best)


def test_too_many_points_are_refused():
    with pytest.raises(ValueError, match=r"constellation .* 2 to 256"):
        set_partition("1024qam")
