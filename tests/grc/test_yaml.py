"""Holds the GRC descriptions, the constructors, the examples and the reference together."""

import inspect
import re
from functools import partial
from types import SimpleNamespace

import pytest
import yaml
from gnuradio import commexam
from gnuradio.commexam._design import Design
from gnuradio.commexam.blocks._base import Block

from support import ROOT
from support.companion import platform

YAML = {
    path.name.removesuffix(".block.yml"): yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "grc").glob("*.block.yml"))
}
PUBLIC = {name: getattr(commexam, name) for name in dir(commexam)}


def subclasses(base):
    return [n for n, value in PUBLIC.items() if isinstance(value, type) and issubclass(value, base)]


def text_of(*patterns):
    return "\n".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))


def place(key, **values):
    """The block as Companion holds it, and what its generated code builds."""
    graph = platform().make_flow_graph()
    graph.options_block.params["id"].set_value("top")
    block = graph.new_block(key)
    for name, value in {"id": "placed", **values}.items():
        block.params[name].set_value(value)
    graph.rewrite()
    graph.rewrite()
    block.validate()
    errors = [text for _, text in block.iter_error_messages() if "not connected" not in text]
    assert not errors, values
    names = {"self": SimpleNamespace()}
    exec(block.templates.render("imports"), names)
    variable = key.startswith("variable")
    exec(block.templates.render("var_make") if variable else f"placed = {_make(block)}", names)
    names["self"].placed = names["placed"]
    names["self"].set_placed = partial(setattr, names["self"], "placed")
    for callback in block.get_callbacks():
        exec(callback, names)
    if variable:
        shown, updated = graph.namespace["placed"], names["self"].placed
        assert _value(shown) == _value(names["placed"]) == _value(updated)
    return block, names["placed"]


def _value(design):
    return design.transmit(b"").tolist() if isinstance(design, commexam.Mode) else design


def _make(block):
    return block.templates.render("make").strip()


@pytest.mark.parametrize("key", YAML)
def test_every_option_builds_a_block_with_the_ports_shown(key):
    choices = [
        {parameter["id"]: option}
        for parameter in YAML[key].get("parameters", [])
        for option in parameter.get("options", [])
    ]
    for values in [{}, *choices]:
        shown, built = place(key, **values)
        if not isinstance(built, Block):
            continue
        for ports, signature, names in (
            (shown.active_sinks, built.input_signature(), built._worker.message_ports_in()),
            (shown.active_sources, built.output_signature(), built._worker.message_ports_out()),
        ):
            sizes = [port.item_size for port in ports if port.domain == "stream"]
            assert sizes == list(signature.sizeof_stream_items())[: signature.max_streams()], values
            assert {p.key for p in ports if p.domain == "message"} <= set(
                re.findall(r"\w+", str(names))
            )


@pytest.mark.parametrize("key", YAML)
def test_has_a_category_and_help_for_each_parameter(key):
    described = YAML[key]
    assert described["id"] == key
    assert described["category"].startswith("[CommExam]/")
    help_text = " ".join(described["documentation"].split())
    for parameter in described.get("parameters", []):
        assert f"{parameter['label']}:" in help_text
    assert ("Input" in help_text) >= ("inputs" in described)
    assert ("Output" in help_text) >= ("outputs" in described)


@pytest.mark.parametrize("name", subclasses(Block))
def test_yaml_offers_every_argument_and_setter(name):
    templates = YAML[f"commexam_{name}"]["templates"]
    arguments = inspect.signature(PUBLIC[name]).parameters.values()
    offered = [a.name for a in arguments if a.kind not in (a.KEYWORD_ONLY, a.VAR_KEYWORD)]
    assert [argument for argument in offered if f"{argument}=" not in templates["make"]] == []
    setters = {m for m in dir(PUBLIC[name]) if m.startswith("set_")} - set(dir(Block))
    assert setters == set(re.findall(r"\b(set_\w+)\(", " ".join(templates.get("callbacks", []))))


@pytest.mark.parametrize("name", subclasses(Design))
def test_every_design_object_is_a_variable(name):
    assert re.search(rf"commexam\.{name}\b", text_of("grc/variable_*.yml"))


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_is_in_the_reference(name):
    assert re.search(rf"`{name}[`(.]", text_of("docs/reference/*.md"))


@pytest.mark.parametrize("name", subclasses(Block))
def test_every_block_is_in_an_example(name):
    assert re.search(rf"commexam[._]{name}\b", text_of("examples/**/*.py", "examples/**/*.grc"))
