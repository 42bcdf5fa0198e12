"""Holds the GRC descriptions, the constructors, the examples and the reference together."""

import re
from functools import partial
from types import SimpleNamespace

import pytest
import yaml
from gnuradio import commexam
from gnuradio.commexam._design import Design
from gnuradio.commexam.blocks._base import Block

from block_facts import every_block
from describe import contents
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


def placed(key, **values):
    graph = platform().make_flow_graph()
    graph.options_block.params["id"].set_value("top")
    block = graph.new_block(key)
    block.graph = graph  # its own reference is weak
    for name, value in {"id": "placed", **values}.items():
        block.params[name].set_value(value)
    return block


def errors_of(block):
    block.parent.rewrite()
    block.parent.rewrite()
    block.validate()
    return [text for _, text in block.iter_error_messages() if "not connected" not in text]


def place(key, **values):
    """The block as Companion holds it, and what its generated code builds."""
    block = placed(key, **values)
    graph = block.parent
    assert not errors_of(block), values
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
            assert sizes == [*map(signature.sizeof_stream_item, range(signature.max_streams()))]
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


def test_yaml_and_reference_are_current():
    stale = [p.name for p, text in contents().items() if not p.exists() or p.read_text() != text]
    assert not stale, "run: ./run python tools/describe.py"


@pytest.mark.parametrize("facts", every_block(), ids=lambda facts: facts.name)
def test_a_range_in_the_help_is_the_one_that_the_constructor_checks(facts):
    number = r"(-?\d[\d.e^+-]*?)\.?(?![\d.e^+-])"
    values = facts.values()
    for name in values:
        stated = re.search(rf"{number} to {number}", facts.arguments[name].field.help)
        if stated and type(values[name]) in (int, float, type(None)):
            with pytest.raises(ValueError) as refusal:
                facts.block(**values | {name: -1e30})
            if checked := re.search(rf"from {number} to {number}", str(refusal.value)):
                assert _numbers(stated) == _numbers(checked), name


def _numbers(match):
    return [eval(text.replace("^", "**")) for text in match.groups()]


@pytest.mark.parametrize(
    ("key", "values", "reason"),
    [
        ("commexam_mapper", {"constellation": "'17qam'"}, "constellation must be one of"),
        ("commexam_packet_receiver", {"mode": "'qpsk-5/6'"}, "mode must be one of"),
        ("commexam_packet_transmitter", {"headroom_db": "500"}, "from -20 to 100, not 500"),
        ("commexam_viterbi_decoder", {"code": "[7, 5]"}, "must be a commexam.ConvolutionalCode"),
        ("commexam_rrc_shaper", {"rolloff": "1.5"}, "rolloff must be a number from 0 to 1"),
        ("commexam_zf_equalizer", {"ntaps": "0"}, "ntaps must be an integer from 1 to"),
        ("variable_commexam_pulse", {"rolloff": "2"}, "rolloff must be a number from 0 to 1"),
    ],
)
def test_a_wrong_value_is_marked_with_the_constructors_reason(key, values, reason):
    (error,) = errors_of(placed(key, **values))
    assert reason in error


def test_a_slider_that_cannot_act_is_flagged_but_the_graph_still_runs(caplog):
    block = placed("commexam_channel_model", seed="twice", gain_db="slider")
    for key, name, value in (
        ("variable_qtgui_range", "slider", "1"),
        ("variable", "twice", "2*slider"),
    ):
        variable = block.parent.new_block(key)
        variable.params["id"].set_value(name)
        variable.params["value"].set_value(value)
    assert not errors_of(block)
    assert [p.key for p in block.params.values() if "slider" in p.name] == ["seed"]
    assert "self.placed.warn_fixed('seed', twice)" in block.get_callbacks()
    commexam.channel_model().warn_fixed("seed", 4)
    assert "channel_model: seed cannot change while the graph runs" in caplog.text


def test_a_slider_on_a_variable_makes_it_again():
    graph = SimpleNamespace(rolloff=0.5)
    graph.set_placed = partial(setattr, graph, "pulse")
    (callback,) = place("variable_commexam_pulse", rolloff="0.125")[0].get_callbacks()
    exec(callback.replace("0.125", "self.rolloff"), {"self": graph, "commexam": commexam})
    assert graph.pulse == commexam.Pulse.rrc(4, 0.5)


# No block takes a Huffman code.
@pytest.mark.parametrize("name", sorted({*subclasses(Design)} - {"HuffmanCode"}))
def test_every_design_object_is_a_variable(name):
    assert re.search(rf"commexam\.{name}\b", text_of("grc/variable_*.yml"))


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_is_in_the_reference(name):
    assert re.search(rf"`{name}[`(.]", text_of("docs/reference/*.md"))


@pytest.mark.parametrize("name", subclasses(Block))
def test_every_block_is_in_an_example(name):
    assert re.search(rf"commexam[._]{name}\b", text_of("examples/**/*.py", "examples/**/*.grc"))
