"""The commands in `console` blocks run, and print what the page shows.

The commands of one page run in order, in one temporary folder. In the output that a page shows,
`...` stands for any text, or alone on a line for any lines. Where a page shows none, any will do.
A command must exit with 0, unless `$ echo $?` follows it; then standard error counts as output.
"""

import re
import shlex
import subprocess
import sys

import pytest

from support import PAGES, ROOT
from support.commands import PROGRAM, call

_BLOCK = re.compile(r"^```console\n(.*?)^```", re.M | re.S)
_COMMAND = re.compile(
    r"""^\$[ ](?P<command>(?:.*\\\n)*.*)\n
    (?P<shown>(?:(?!\$[ ]).*\n)*)
    (?:\$[ ]echo[ ]\$\?\n(?P<status>\d+)\n)?""",
    re.M | re.X,
)
_SHELL_SYNTAX = re.compile(r"[|&;<>$`*]")
_RUN_SCRIPT = f"""#!/bin/sh
if [ "$1" = python ]; then shift; exec {shlex.quote(sys.executable)} "$@"; fi
exec {shlex.join(PROGRAM)} "$@"
"""


def commands(text):
    """Each command, with the output that is shown and its exit status."""
    for block in _BLOCK.findall(text):
        assert block.startswith("$ "), f"a console block must start with a command:\n{block}"
        for command, shown, status in _COMMAND.findall(block):
            yield command.replace("\\\n", " "), shown, int(status or 0)


def output_of(command, status):
    """Plain calls of the program run in this process, and all else in a shell."""
    program, *arguments = shlex.split(command, comments=True)
    is_plain = not _SHELL_SYNTAX.search(re.sub(r"'[^']*'|\"[^\"]*\"", "", command))
    if is_plain and program in ("./run", "commexam") and arguments[:1] != ["python"]:
        done = call(*arguments, status=status)
    else:
        script = f'set -o pipefail; commexam() {{ ./run "$@"; }}; {command}'
        done = subprocess.run(["bash", "-c", script], capture_output=True, text=True, timeout=120)
        assert done.returncode == status, f"$ {command}\n{done.stderr}"
    return done.stdout + (done.stderr if status else "")


def matches(shown, printed):
    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() == "..." else ".*".join(map(re.escape, line.split("...")))
        for line in _lines(shown)
    )
    return not shown.strip() or re.fullmatch(pattern, "".join(_lines(printed))) is not None


def _lines(text):
    return [line.rstrip() + "\n" for line in text.strip("\n").splitlines()]


def run_page(text, folder):
    (folder / "examples").symlink_to(ROOT / "examples")
    (folder / "run").write_text(_RUN_SCRIPT)
    (folder / "run").chmod(0o755)
    for command, shown, status in commands(text):
        printed = output_of(command, status)
        assert matches(shown, printed), (
            f"$ {command}\nThe page shows:\n{shown}It prints:\n{printed}"
        )


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "page", [page for page in PAGES if _BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_commands_print_what_the_page_shows(page, folder):
    run_page(page.read_text(), folder)


def test_the_runner_knows_files_omissions_and_failures(folder):
    page = r"""
```console
$ printf 'one\ntwo\nthree\n' > words
$ ./run python -c \
    "print(open('words').read())"
...
t...e
$ ./run --version  # in this process
commexam, version ...
$ commexam nothing
...
Error: No such command...
$ echo $?
2
```
"""
    run_page(page, folder)


@pytest.mark.parametrize(
    "block",
    [
        "$ echo 1\n2",
        "$ seq 2\n1",
        "$ seq 3\n...\n2",
        "$ seq 3\n1...3",
        "$ false",
        "$ ./run nothing",
    ],
)
def test_the_runner_finds_a_wrong_page(block, folder):
    with pytest.raises(AssertionError):
        run_page(f"```console\n{block}\n```\n", folder)
