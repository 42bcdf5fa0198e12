"""Installs outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import ROOT

YAML = {path.name for path in (ROOT / "grc").glob("*.yml")}
SOURCES = {str(p.relative_to(ROOT / "python")) for p in (ROOT / "python/commexam").rglob("*.py")}
SOURCES |= {"commexam/jit/kernels.json", "commexam/__init__.pyi", "commexam/py.typed"}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_wheel_has_every_module_and_block_and_leaves_gnu_radio_alone(tmp_path):
    copy = tmp_path / "source"
    for folder in ("python", "grc", "examples"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, copy)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, copy)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        names = {
            name.removeprefix("gnuradio/") for name in wheel.namelist() if "-info/" not in name
        }
    examples = {name for name in names if name.startswith("commexam/examples/")}
    assert {"01_pcm.py", "qam16_rrc.grc", "mine.py"} <= {name.split("/")[-1] for name in examples}
    assert names - examples == SOURCES | {f"commexam/grc/{name}" for name in YAML}


@pytest.mark.skipif(not shutil.which("cmake"), reason="CMake is not installed")
def test_cmake_installs_and_uninstalls(tmp_path):
    build, prefix = tmp_path / "build", tmp_path / "prefix"
    settings = f"-DCMAKE_INSTALL_PREFIX={prefix}", f"-DPYTHON_EXECUTABLE={sys.executable}"
    run("cmake", "-S", ROOT, "-B", build, *settings)
    run("cmake", "--build", build, "--target", "install")
    assert {path.name for path in (prefix / "share/gnuradio/grc/blocks").iterdir()} == YAML
    environment = os.environ | {"PYTHONVERBOSE": "1"}
    done = subprocess.run(
        [prefix / "bin/commexam", "--version"], capture_output=True, env=environment
    )
    assert done.stdout.startswith(b"commexam") and bytes(ROOT / "python") not in done.stderr
    for name in ("signal.py", "lacking/numba.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"raise ModuleNotFoundError({name!r})")
    run(prefix / "bin/commexam", "--version", cwd=tmp_path)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "lacking")}
    done = subprocess.run([prefix / "bin/commexam", "doctor"], capture_output=True, env=environment)
    assert done.returncode == 1 and b"numba" in done.stderr and done.stderr.count(b"\n") == 1
    assert "Total Tests: 2" in run("ctest", "-N", cwd=build)
    run("cmake", "--build", build, "--target", "uninstall")
    assert [path for path in prefix.rglob("*") if path.is_file()] == []
