import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import reedsolo
from gnuradio.commexam import LdpcCode, PolarCode
from gnuradio.commexam.lab import design
from gnuradio.commexam.lab.exam import KINDS
from gnuradio.commexam.text.class_list import read_names

from support.commands import call

AWKWARD = r"""#read("x") $a_b$ \input{x} 100% & <b> *O'Neil* ~^ ../up"""
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def text_of(path):
    if (path := Path(path)).suffix == ".tex":
        command = ["pdflatex", "-halt-on-error", "-no-shell-escape", path.name]
        done = subprocess.run(
            command, cwd=path.parent, capture_output=True, stdin=subprocess.DEVNULL
        )
        assert done.returncode == 0 and b"Overfull \\hbox" not in done.stdout, done.stdout[-900:]
    command = ["pdftotext", path.with_suffix(".pdf"), "-"]
    return " ".join(subprocess.run(command, capture_output=True, text=True).stdout.split())


@needs_tex
@pytest.mark.parametrize("ending", ["pdf", "tex"])
def test_all_kinds_are_typeset_and_text_stays_text(ending):
    Path("class.txt").write_text(f"{AWKWARD}\u00e9\u674e\n")
    call(
        "exam", *KINDS, "--names", "class.txt", "--title", AWKWARD, "--out", "e", "--format", ending
    )
    questions, solutions = map(text_of, sorted(Path("e").glob(f"*[ns]s.{ending}")))
    assert questions.replace("\u2019", "'").replace("\u02c6", "^").count(AWKWARD[:36]) == 2
    assert "Answers" not in questions and solutions.count("Answers") == len(KINDS)
    assert sorted(path.name for path in Path().iterdir()) == ["class.txt", "e"]


@needs_tex
@pytest.mark.parametrize("ending", ["pdf", "tex"])
@pytest.mark.parametrize(
    "topic",
    [
        "code golay --ebn0 5",
        "ofdm --symbols 1,j,-1,1 --channel 1,0.5",
        "rates --sample-rate 8k quantize:8",
        "code rs(15,11) --message 1,2,3,4,5,6,7,8,9,10,11",
    ],
)
def test_an_answer_as_a_document(topic, ending):
    title = call("design", *topic.split(), "--out", f"my answer.{ending}").stdout.splitlines()[0]
    assert title in text_of(f"my answer.{ending}")


def test_a_seed_gives_the_same_files_and_none_is_replaced_unasked():
    exam = [
        "exam",
        "viterbi",
        "pcm",
        "--variants",
        2,
        "--format",
        "md",
        "--title",
        AWKWARD,
        "--out",
    ]
    call(*exam, "a"), call(*exam, "b")
    files = {path.name: path.read_bytes() for path in Path("a").iterdir()}
    assert files == {path.name: path.read_bytes() for path in Path("b").iterdir()}
    assert b"&lt;b&gt; \\*O'Neil" in files["001-questions.md"]
    Path("a/answers.json").unlink()
    assert "--overwrite" in call(*exam, "a", "--seed", 5, status=1).stderr
    assert Path("a/002-questions.md").read_bytes() == files["002-questions.md"]
    call(*exam, "a", "--seed", 5, "--overwrite")
    assert json.loads(Path("a/answers.json").read_text())["seed"] == 5


@pytest.mark.filterwarnings("ignore:the class list")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Jos\u00e9 A\r\nBo B\r\n\r\n",
        'Name\n"Jos\u00e9 A"\nBo B',
        "sep=;\nID;Nachname;Vorname;Mail\n1;A;Jos\u00e9;a@example.org\n2;B;Bo;\n;;;\n",
        "101\tJos\u00e9\tA\n102\tBo\tB\n",
        'Course 7,\nStudent,Group\n"Jos\u00e9 A",red\nBo B,blue\n',
    ],
)
def test_class_lists(text, encoding):
    Path("class.csv").write_bytes(text.encode(encoding))
    assert read_names("class.csv") == ["Jos\u00e9 A", "Bo B"]


def test_the_steps_of_reed_solomon_decoding():
    word = list(reedsolo.RSCodec(4, nsize=7, fcr=1, prim=0xB, c_exp=3).encode([1, 2, 3]))
    word[1] ^= 5
    answer = json.loads(call("design", "code", "rs(7,3)", "--received", str(word), "--json").stdout)
    assert answer["syndromes"] == list(reedsolo.rs_calc_syndromes(word, 4, fcr=1))[1:]
    assert (answer["error_powers"], answer["decoded"]) == ([5], [1, 2, 3])


def test_the_steps_of_polar_and_ldpc_decoding():
    steps = design.code(PolarCode(2, 1), samples=[3, -1])["bits"]
    assert [row["llr"] for row in steps] == [1, 2]
    answer = design.code(LdpcCode("111"), samples=[2, 3, 1])
    assert answer["posteriors"][1, 2] == pytest.approx(
        1 - 2 * np.arctanh(np.tanh(1) * np.tanh(1.5)), abs=1e-3
    )
    assert not answer["detected"]
