"""What an editor, a type checker and `help` see."""

import doctest
import inspect
import pydoc
import subprocess
import sys

import jedi
import pytest
from gnuradio import commexam
from gnuradio.commexam import lab, plot, testing

START = "from gnuradio import commexam\n"
MODULES = lab, lab.theory, lab.design, lab.bert, lab.tables, plot, testing
PUBLIC = [getattr(commexam, name) for name in dir(commexam)]
PUBLIC += [getattr(module, name) for module in MODULES for name in module.__all__]
PUBLIC = [each for each in PUBLIC if not inspect.ismodule(each)]


def script(text):
    return jedi.Script(START + text, environment=jedi.InterpreterEnvironment())


def test_jedi_completes_every_name_with_its_signature():
    assert set(dir(commexam)) <= {each.name for each in script("commexam.").complete()}
    (signature,) = script("commexam.rrc_shaper(").get_signatures()
    assert [each.name for each in signature.params] == ["sps", "rolloff", "span"]
    assert "noise bandwidth" in script("commexam.loop_filter").infer()[0].docstring()


def test_a_misspelt_name_or_argument_is_flagged(tmp_path):
    (tmp_path / "mine.py").write_text(START + "commexam.rrc_shaper(spss=4)\ncommexam.Chian\n")
    command = [sys.executable, "-m", "mypy", "--follow-untyped-imports", "mine.py"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert '"spss"' in said and '"Chian"' in said


def test_help_has_short_types():
    assert not [each for each in PUBLIC if "_SupportsArray" in pydoc.render_doc(each)]


@pytest.mark.parametrize(
    "thing", [x for x in PUBLIC if ".blocks." not in x.__module__], ids=lambda x: x.__name__
)
def test_each_class_and_function_has_an_example(thing):
    assert doctest.DocTestParser().get_examples(thing.__doc__ or "")
