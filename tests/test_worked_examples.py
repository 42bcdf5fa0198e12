"""Every worked example has a test that checks its answers through the public API.

`Worked.check` insists on every expected value, so it is enough to find a call of it.
"""

import ast

import pytest

from support import EXAMPLES, ROOT, Worked

PUBLIC_MODULES = "gnuradio.commexam", "gnuradio.commexam.lab"


def private_imports(module):
    return {
        alias.asname or alias.name
        for node in ast.walk(module)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("gnuradio.commexam")
        for alias in node.names
        if node.module not in PUBLIC_MODULES or alias.name.startswith("_")
    }


def reached(function, functions):
    """The nodes of a function, and those of the functions of its file that it names."""
    nodes, seen = list(ast.walk(function)), {function.name}
    for node in nodes:
        if isinstance(node, ast.Name) and node.id in functions.keys() - seen:
            seen.add(node.id)
            nodes += ast.walk(functions[node.id])
    return nodes


def covered(source):
    """The constants in those tests that check an example, are never skipped, and stay public."""
    module = ast.parse(source)
    functions = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    barred = private_imports(module) | {"skip", "skipif", "xfail", "importorskip", "data_path"}
    for test in (function for name, function in functions.items() if name.startswith("test_")):
        nodes = reached(test, functions)
        attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        names = attributes | {node.id for node in nodes if isinstance(node, ast.Name)}
        is_public = not (names & barred or any(name.startswith("_") for name in attributes))
        if is_public and {"Worked", "check"} <= names:
            yield from (node.value for node in nodes if isinstance(node, ast.Constant))


def test_no_example_is_left_out():
    ids = {example["id"] for example in EXAMPLES}
    sources = [path.read_text() for path in (ROOT / "tests").rglob("test_*.py")]
    found = {value for source in sources if "Worked" in source for value in covered(source)}
    assert len(ids) == 47
    assert ids - found == set()


@pytest.mark.parametrize(
    ("source", "counts"),
    [
        ("def test_a(): Worked('a').check(x=1)", True),
        ("def test_a(): Worked('a').given", False),
        ("def test_a(): Worked('a').check(x=code._secret)", False),
        ("@pytest.mark.skip\ndef test_a(): Worked('a').check(x=1)", False),
        ("from gnuradio.commexam.dsp import f\ndef test_a(): Worked('a').check(x=f())", False),
    ],
)
def test_what_counts_as_covered(source, counts):
    assert ("a" in covered(source)) == counts


@pytest.mark.parametrize("answers", [{}, {"psk_deg": 22.6}, {"psk_deg": float("nan")}])
def test_a_missing_or_wrong_answer_fails(answers):
    example = Worked(EXAMPLES[2]["id"])
    rest = {"qam_ring_known_deg": 45, "qam_nearest_point_deg": 30}
    example.check(psk_deg=22.5, **rest)
    with pytest.raises(AssertionError):
        example.check(**answers, **rest)
