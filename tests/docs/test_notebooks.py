"""Each notebook runs without GNU Radio. Its exercise fails as it stands, and passes once solved."""

import re

import pytest
from build_site import NOTEBOOKS, executed

SOLUTIONS = {
    "01_pcm": "return 4 * samples.real / noise_variance",
    "02_constellations": "return (to_zero - to_one).ravel() / noise_variance",
    "03_matched_filter": "return rows.sum(axis=1) / 2, noise_variance",
    "04_synchronization": "phase = np.angle(np.mean(samples**2)) / 2",
    "05_equalizers": "weights = 1 / gains",
    "06_block_codes": "scores = codewords @ llrs",
    "07_viterbi": "chosen = candidates.argmax(axis=1)",
    "08_tcm": "labels = n ^ n >> 1",
    "09_turbo": "extrinsic = -np.sign(a) * np.sign(b) * np.minimum(abs(a), abs(b))",
    "10_ofdm": "kept = rows[:, 16:]",
    "11_fading": "return copies.sum(axis=1)",
    "12_on_the_air": "return llrs[::2] + llrs[1::2]",
}
WITHOUT_GNU_RADIO = 'import sys; sys.modules.update(dict.fromkeys(["gnuradio.gr", "pmt"]))'


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_shows_pictures_and_marks_its_exercise(path):
    text = path.read_text()
    exercise = next(cell for cell in text.split("# %%") if "# Your turn." in cell)
    solved = re.sub(r"\S.*# Your turn\.", SOLUTIONS[path.stem], exercise)
    start = text.index("# %%")
    cells = executed(
        f"{text[:start]}# %%\n{WITHOUT_GNU_RADIO}\n\n{text[start:]}\n# %%{solved}"
    ).cells
    outputs = [str(cell.get("outputs")) for cell in cells]
    assert "image/png" in "".join(outputs) and "'stderr'" not in "".join(outputs)
    assert ["Passed: " in output for output in outputs] == [False] * (len(cells) - 1) + [True]
