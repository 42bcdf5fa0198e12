"""Builds the manual as a site, with the notebooks' pictures and the Python reference.

    ./run docs [FOLDER]

A broken link is an error. The pages are docs/ as it stands; those written here are only added.
"""

import base64
import inspect
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
from gnuradio import commexam
from latex2mathml.converter import convert
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = sorted(ROOT.glob("examples/notebooks/*.py"))
_DOCTEST = re.compile(r'^( +)>>> .*\n(?:\1(?!""").+\n)*', re.M)
_MODULES = ("plot", "lab", "lab.theory", "lab.design", "lab.bert", "lab.tables", "testing")


def executed(text: str):
    notebook = jupytext.reads(text, "py:percent")
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("MPLBACKEND", None)
        os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        NotebookClient(notebook, timeout=200, resources={"metadata": {"path": folder}}).execute()
    return notebook


def typeset(text: str) -> str:
    """Formulas become MathML, which browsers set by themselves, with no script from elsewhere."""

    def element(formula: re.Match) -> str:
        return convert(" ".join(formula[1].split())).replace("_", "&#95;").replace("*", "&#42;")

    return re.sub(r"(?<!\\)\$([^$]+)\$", element, text)


def notebook_page(path: Path, folder: Path) -> None:
    parts = []
    for cell in executed(path.read_text()).cells:
        parts.append(
            typeset(cell.source)
            if cell.cell_type == "markdown"
            else f"```python\n{cell.source}\n```"
        )
        for output in cell.get("outputs", []):
            forms = output.get("data", {"text/plain": output.get("text", "")})
            if rich := forms.get("text/markdown") or forms.get("text/html"):
                parts.append(typeset(re.sub(r"^#", "###", rich, flags=re.M).strip()))
            elif "image/png" in forms:
                name = f"{path.stem}-{len(parts)}.png"
                (folder / name).write_bytes(base64.b64decode(forms["image/png"]))
                parts.append(f"![]({name})")
            elif "\r" not in forms["text/plain"]:  # That would be a progress bar.
                parts.append(f"```text\n{forms['text/plain'].rstrip()}\n```")
    (folder / f"{path.stem}.md").write_text("\n\n".join(parts) + "\n")


def python_reference() -> str:
    """The blocks are left to their own pages, which have their ports too."""
    lines = ["# Python reference", "## commexam"]
    for name in dir(commexam):
        if ".blocks." not in (module := getattr(commexam, name).__module__):
            lines.append(f"::: {module.removeprefix('gnuradio.')}.{name}")
    for path in _MODULES:
        module = commexam
        for part in path.split("."):
            module = getattr(module, part)
        lines.append(f"## commexam.{path}")
        for each in (getattr(module, name) for name in module.__all__):
            if not inspect.ismodule(each):
                lines.append(f"::: {each.__module__.removeprefix('gnuradio.')}.{each.__name__}")
    return "\n\n".join(lines) + "\n"


def copy_source(target: Path) -> None:
    """With its doctests fenced, which Markdown would take for quotations."""
    for path in ROOT.glob("python/commexam/**/*.py"):
        fenced = _DOCTEST.sub(r"\1```pycon\n\g<0>\1```\n", path.read_text())
        (copy := target / path.relative_to(ROOT / "python")).parent.mkdir(
            parents=True, exist_ok=True
        )
        copy.write_text(fenced)


def build(site: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        pages = Path(shutil.copytree(ROOT / "docs", work / "docs"))
        shutil.copytree(ROOT / "examples", pages / "examples")
        copy_source(pages / "python")
        shutil.copy(ROOT / "LICENSE", pages / "LICENSE.txt")
        for page in pages.rglob("*.md"):
            text = re.sub(
                r"\]\(\.\./examples/notebooks/(\w+)\.py", r"](notebooks/\1.md", page.read_text()
            )
            page.write_text(re.sub(r"\.\./(?=examples/|python/)", "", text))
        front = (ROOT / "README.md").read_text().replace("](docs/", "](")
        (pages / "index.md").write_text(front.replace("](LICENSE)", "](LICENSE.txt)"))
        (pages / "python.md").write_text(python_reference())
        (pages / "notebooks").mkdir()
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda path: notebook_page(path, pages / "notebooks"), NOTEBOOKS))
        shutil.copy(ROOT / "mkdocs.yml", work)
        command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", site]
        subprocess.run(command, cwd=work, check=True, env=os.environ | {"NO_MKDOCS_2_WARNING": "1"})


if __name__ == "__main__":
    build(folder := Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "build/site").resolve())
    print(f"To read it, with search: python3 -m http.server -b 127.0.0.1 -d {folder}")
