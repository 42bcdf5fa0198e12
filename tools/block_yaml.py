"""A block's description for Companion, and the callbacks of a variable's."""

import re
import textwrap

import yaml

from block_facts import Argument, Facts

# The system's grcc runs on a Python that may not have our package, and then checks nothing.
_CHECK = (
    "${{ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or "
    "__import__('gnuradio.commexam.blocks._companion', fromlist=['check']).check({}) }}"
)


class _Dumper(yaml.SafeDumper):
    def represent_str(self, text: str) -> yaml.Node:
        return self.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)

    def represent_tuple(self, items: tuple) -> yaml.Node:
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=True)

    def ignore_aliases(self, data: object) -> bool:
        return True


_Dumper.add_representer(str, _Dumper.represent_str)
_Dumper.add_representer(tuple, _Dumper.represent_tuple)


def block_yaml(facts: Facts) -> str:
    arguments = [each for each in facts.arguments.values() if not each.python_only]
    parameters = {each.name: _parameter(each) for each in arguments}
    ports = _ports(facts, parameters)
    fixed = [each for each in arguments if not (facts.is_live(each.name) or each.is_text)]
    passed = [_if_shown(a, f"    {a.name}={_code(a)},") for a in arguments if a.is_passed]
    calls = [
        (names[0], f"{setter}({', '.join(_code(facts.arguments[name]) for name in names)})")
        for setter, names in facts.setters.items()
        if names[0] in parameters
    ]
    calls += [(each.name, f"warn_fixed('{each.name}', {_code(each)})") for each in fixed]
    described = {
        "id": f"commexam_{facts.name}",
        "label": facts.description.label,
        "category": f"[CommExam]/{facts.description.category}",
        "flags": ("python",),
        "parameters": list(parameters.values()),
        **ports,
        "asserts": [_CHECK.format(", ".join(repr(each.name) for each in fixed))],
        "templates": {
            "imports": "from gnuradio import commexam",
            "make": "\n".join([f"commexam.{facts.name}(", *passed, ")"]),
            "callbacks": [_callback(facts.arguments[name], call) for name, call in calls],
        },
        "documentation": _documentation(facts, arguments),
        "file_format": 1,
    }
    source = f"blocks/{facts.module.replace('.', '/')}.py"
    kept = {key: value for key, value in described.items() if value}
    return f"# Written by tools/describe.py from {source}.\n{_dump(kept)}"


def with_callback(text: str) -> str:
    """A variable's YAML, with a callback that makes its value again as `var_make` does."""
    make = yaml.safe_load(text)["templates"]["var_make"]
    value = re.sub(r"^self\.\$\{id\} = \$\{id\} = \\?", "", make)
    # Companion would turn a keyword into `self.sps` wherever a variable has its name.
    value = re.sub(_KEYWORD, r"**{'\1': \2}", value)
    callback = _dump({"callbacks": [f"self.set_${{id}}({value}\n)"]})
    bare = re.sub(r"^  callbacks:\n(?:  [-# ].*\n)+", "", text, flags=re.M)
    made = re.search(r"^  var_make:.*\n(?:    .*\n)*", bare, re.M)
    return bare[: made.end()] + textwrap.indent(callback, "  ") + bare[made.end() :]


_KEYWORD = r"(?<=[(,\s])(\w+)=((?:\$\{[^}]*\}|\([^()]*\)|[^,()])+)"


def _dump(content: dict) -> str:
    return yaml.dump(content, Dumper=_Dumper, sort_keys=False, width=100, allow_unicode=True)


def _code(argument: Argument) -> str:
    return f"'${{{argument.name}}}'" if argument.is_text else f"${{{argument.name}}}"


def _if_shown(argument: Argument, line: str) -> str:
    condition = argument.field.only_if
    return f"% if {condition}:\n{line}\n% endif" if condition else line


def _callback(argument: Argument, call: str) -> str:
    condition = argument.field.only_if
    return f"% if {condition}:\n{call}\\\n% else:\nname()\\\n% endif" if condition else call


def _parameter(argument: Argument) -> dict:
    name, field = argument.name, argument.field
    parameter = {"id": name, "label": field.label, "dtype": field.dtype, "default": field.default}
    if isinstance(field.options, dict):
        parameter |= {"options": (*field.options,), "option_labels": (*field.options.values(),)}
    elif field.options:
        parameter["options"] = tuple(map(repr, field.options))
    shown = "'none'"
    if field.minor and field.dtype in ("int", "real", "complex"):
        shown = f"'part' if {name} == {field.default} else 'none'"
    elif field.minor:
        shown = f"'part' if str({name}) == {field.default!r} else 'none'"
    if field.only_if:
        shown = f"'all' if not ({field.only_if}) else {shown}"
    return parameter if shown == "'none'" else parameter | {"hide": f"${{ {shown} }}"}


def _ports(facts: Facts, parameters: dict[str, dict]) -> dict[str, list[dict]]:
    """The block is built with each choice of each field, to see how its ports follow."""
    ports = facts.ports()
    for name, parameter in parameters.items():
        if isinstance(facts.arguments[name].field.options, dict):
            built = {option: facts.ports(**{name: option}) for option in parameter["options"]}
            for side in ports:
                _follow_choice(ports[side], {o: _streams(built[o][side]) for o in built}, parameter)
    for side in ports:
        for port, label in zip(
            _streams(ports[side]), getattr(facts.description, side), strict=False
        ):
            port["label"] = label
    if facts.description.vlen:
        ports["outputs"][0]["vlen"] = f"${{ {facts.description.vlen} }}"
    return ports


def _follow_choice(ports: list[dict], choices: dict[str, list[dict]], parameter: dict) -> None:
    name = parameter["id"]
    for index, widest in enumerate(max(choices.values(), key=len)):
        if index == len(_streams(ports)):
            ports.insert(index, dict(widest))
        if absent := [option for option, streams in choices.items() if index >= len(streams)]:
            ports[index]["hide"] = f"${{ str({name}) in {absent} }}"
        elif len(set(items := tuple(streams[index]["dtype"] for streams in choices.values()))) > 1:
            attributes = parameter.setdefault("option_attributes", {})
            key = "item" if attributes.get("item", items) == items else "other_item"
            attributes[key], parameter["dtype"] = items, "enum"
            ports[index]["dtype"] = f"${{ {name}.{key} }}"


def _streams(ports: list[dict]) -> list[dict]:
    return [port for port in ports if port["domain"] == "stream"]


def _documentation(facts: Facts, arguments: list[Argument]) -> str:
    lines = [textwrap.fill(p, 88) + "\n" for p in facts.prose if not p.startswith("In Python")]
    lines += [textwrap.fill(port, 88, subsequent_indent="  ") for port in facts.port_help]
    lines += ["\nParameters:"] if arguments else []
    for each in arguments:
        live = " It can change while the graph runs." * facts.is_live(each.name)
        entry = f"{each.field.label}: {each.field.help}{live}"
        lines.append(textwrap.fill(entry, 88, initial_indent="  ", subsequent_indent="    "))
    return "\n".join(lines).replace("`", "")
