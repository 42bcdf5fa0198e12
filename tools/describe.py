"""Writes grc/*.block.yml, the blocks' entries in docs/reference and the package's stub.

Run it after changing a public name, a block's docstring, signature, setters or `@grc`, or a
variable's `var_make`:

    ./run python tools/describe.py

A reference page ends with `<!-- blocks: MODULE ... -->`, and the rest is written here.
"""

import re
import textwrap
from pathlib import Path

from block_facts import Facts, every_block
from block_yaml import block_yaml, with_callback
from stub import stub

ROOT = Path(__file__).resolve().parents[1]
_MARK = re.compile(r"<!-- blocks: (.*) -->\n")


def contents() -> dict[Path, str]:
    """What each file that is written here should hold."""
    blocks = every_block()
    files = {ROOT / f"grc/commexam_{facts.name}.block.yml": block_yaml(facts) for facts in blocks}
    files[ROOT / "python/commexam/__init__.pyi"] = stub()
    for path in ROOT.glob("grc/variable_*.block.yml"):
        files[path] = with_callback(path.read_text())
    for page in ROOT.glob("docs/reference/*.md"):
        if mark := _MARK.search(text := page.read_text()):
            names = mark[1].split()
            listed = [facts for name in names for facts in blocks if _is_named(facts, name)]
            files[page] = text[: mark.end()] + "".join(map(_entry, listed))
    return files


def _is_named(facts: Facts, name: str) -> bool:
    return name in (facts.module, facts.module.partition(".")[0])


def _entry(facts: Facts) -> str:
    plain = [each.replace(annotation=each.empty) for each in facts.signature.parameters.values()]
    signature = facts.signature.replace(parameters=plain, return_annotation=facts.signature.empty)
    rows = [each.split(": ", 1) for each in facts.port_help]
    for name, argument in facts.arguments.items():
        if argument.is_passed:
            setter = next((s for s, names in facts.setters.items() if name in names), None)
            choices = " or ".join(f'`"{each}"`' for each in argument.field.options or ())
            notes = f" Write {choices}." * argument.is_text + f" Live: `{setter}`." * bool(setter)
            rows.append([f"`{name}`", argument.field.help + notes])
    table = "".join(f"| {name} | {text.replace('|', '&#124;')} |\n" for name, text in rows)
    prose = "".join(textwrap.fill(each, 100) + "\n\n" for each in facts.prose)
    heading = f"\n### {facts.description.label}\n\n`{facts.name}{signature}`\n\n"
    return f"{heading}{prose}| | |\n|---|---|\n{table}"


if __name__ == "__main__":
    for path, text in contents().items():
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
            print("wrote", path.relative_to(ROOT))
