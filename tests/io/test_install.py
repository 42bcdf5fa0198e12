"""`commexam doctor` and `commexam grc`."""

import json
import os
import sys
from pathlib import Path

import pytest
from gnuradio.commexam.cli import _companion as companion
from gnuradio.commexam.cli import grc
from gnuradio.commexam.jit import precompile

from support import ROOT
from support.commands import call, call_json, run_script, started


def by_name(result):
    return {finding["check"]: finding for finding in result["checks"]}


def test_doctor_finds_this_install_well_and_only_lists_driver_files(monkeypatch):
    Path("libHackRFSupport.so").write_text("not a library, and never loaded")
    monkeypatch.setenv("SOAPY_SDR_ROOT", "nothing")
    monkeypatch.setenv("SOAPY_SDR_PLUGIN_PATH", ".")
    monkeypatch.setenv("GRC_BLOCKS_PATH", str(ROOT / "grc"))
    result = call_json("doctor")
    found = by_name(result)
    assert result["ok"] and found["soapy"]["found"] == "drivers: libHackRFSupport"
    assert [found[name]["status"] for name in ("interpreter", "numpy", "block path")] == ["ok"] * 3
    assert "no known" not in found["numba"]["found"]
    assert all(bool(f["remedy"]) == (f["status"] != "ok") for f in found.values())


@pytest.mark.parametrize(
    ("failing", "check"), [("gr.version", "interpreter"), ("sync_block", "numpy")]
)
def test_doctor_says_how_to_mend_a_fault(failing, check, monkeypatch):
    monkeypatch.setattr(companion, "python_says", lambda code: None if failing in code else "3.10")
    monkeypatch.setattr("numba.__version__", "0.56.4")
    lines = call("doctor", status=1).stdout.splitlines()
    for name, remedy in [(check, "pip uninstall numpy"), ("numba", "pip install --upgrade numba")]:
        at = next(i for i, line in enumerate(lines) if line.split()[:2] == ["problem", name])
        assert remedy in lines[at + 1]


def test_a_missing_package_is_not_blamed_on_gnu_radio(monkeypatch):
    monkeypatch.setitem(sys.modules, "sigmf", None)
    assert "commexam doctor" in call("tx", "sent", "--to", "x.sigmf-meta", status=1).stderr
    monkeypatch.setattr(companion, "python_says", lambda code: None)
    assert by_name(call_json("doctor", status=1))["packages"]["remedy"].endswith(" sigmf")


@pytest.mark.skipif(os.uname().machine != "x86_64", reason="the vectors of x86 are named")
def test_doctor_sees_narrow_vectors():
    narrow = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": "cache"}
    with started("doctor", "--json", env=narrow) as doctor:
        finding = by_name(json.loads(doctor.communicate()[0]))["numba"]
    assert "SSE2" in finding["found"] and "NUMBA_CPU_NAME" in finding["remedy"]


def test_the_blocks_are_found_in_a_checkout_and_in_an_install(monkeypatch, tmp_path):
    assert companion.block_folder() == ROOT / "grc"
    package = tmp_path.resolve() / "site-packages/gnuradio/commexam"
    monkeypatch.setattr(companion, "__file__", str(package / "cli/_companion.py"))
    monkeypatch.setenv("GRC_BLOCKS_PATH", "elsewhere")
    assert companion.block_folder() is None
    prefix = package.parents[2]
    for folder in (prefix / "elsewhere", prefix / "share/gnuradio/grc/blocks", package / "grc"):
        folder.mkdir(parents=True)
        (folder / "commexam_mapper.block.yml").touch()
        assert companion.block_folder() == folder


def test_help_doctor_and_ber_need_no_gnu_radio():
    script = """
import sys
sys.modules.update(dict.fromkeys(["gnuradio.gr", "pmt"]))
from gnuradio.commexam.cli import _companion
from support.commands import call, call_json
_companion.python_says = lambda code: None
assert "doctor" in call("--help").stdout and "--freq" in call("rx", "--help").stdout
assert "sigmf" not in sys.modules
assert "cannot import GNU Radio" in call("doctor", status=1).stdout
assert call_json("ber", "bpsk", "--ebn0", 0)["points"]
for command in ("grc", "tx sent --to x.cf32", "rx --from sent --format cf32 --out copy"):
    (line,) = call(*command.split(), status=1).stderr.splitlines()
    assert "needs GNU Radio 3.10" in line
"""
    run_script(script)


def test_grc_runs_companion_with_our_blocks_and_compiles_only_while_it_is_open(monkeypatch):
    window = (
        "import os, sys, time; open('seen', 'w').write(f'{sys.argv[1:]} ' + "
        "os.environ['GRC_BLOCKS_PATH']); time.sleep(1); sys.exit(3)"
    )
    workers, start_worker = [], precompile._start_worker
    monkeypatch.setattr(
        precompile, "_start_worker", lambda: workers.append(start_worker()) or workers[-1]
    )
    monkeypatch.setattr(grc, "running_module", lambda name: [sys.executable, "-c", window, name])
    monkeypatch.setattr(companion, "has_display", lambda: True)
    monkeypatch.setenv("GRC_BLOCKS_PATH", f"/theirs:{ROOT / 'grc'}")
    monkeypatch.setenv("NUMBA_CACHE_DIR", "empty")
    call("grc", "sent", status=3)
    arguments = ["gnuradio.grc", os.path.abspath("sent")]
    assert Path("seen").read_text() == f"{arguments} {ROOT / 'grc'}:/theirs"
    assert workers and all(worker.poll() is not None for worker in workers)


@pytest.mark.parametrize(("gtk", "message"), [(True, "needs a display"), (False, "gir1.2-gtk-3.0")])
def test_grc_says_what_its_window_lacks(gtk, message, monkeypatch):
    monkeypatch.setattr(companion, "has_display", lambda: False)
    monkeypatch.setattr(companion, "has_gtk", lambda: gtk)
    (line,) = call("grc", status=1).stderr.splitlines()
    assert message in line


def test_the_users_own_modules_in_the_working_folder_do_no_harm():
    for name in ("signal.py", "random.py", "numbers.py"):
        Path(name).write_text("raise SystemExit('a script of the course')")
    assert call_json("doctor")["ok"]
    assert call_json("demo", "sent")["verified"]
