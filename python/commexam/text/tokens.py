"""The structure of typed text: its tokens, brackets, rows and items. Nothing is evaluated here."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise

MAX_CHARACTERS = 1 << 20
MAX_DEPTH = 20

FUNCTIONS = "sqrt exp sinc sin cos tan abs conj log10 log2 ln log rect tri complex array"

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_DECIMAL = rf"(?:{_DIGITS}(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<number>0x[0-9a-f]+|0o[0-7]+|0b[01]+|{_DECIMAL}[ij]?)"
    rf"|(?P<function>{FUNCTIONS.replace(' ', '|')}|√)"
    r"|(?P<name>pi|[^\W\d_])"
    r"|(?P<transpose>\.?'|\.t\b)"
    r"|(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<separator>[,;\n])"
    r"|(?P<operator>\*\*|\.[*/^]|\S)"
)
_SYMBOLS = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("\u00d7\u00b7\u22c5\u2217", "*")
    | {"\ufeff": "", "\u200b": "", "\r": "\n", "π": "pi", "\u2019": "'", "\u2018": "'", "⊕": "+"}
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_REWRITES = {
    r"\.\.\.[ \t]*\n+": " ",  # MATLAB continues a line so.
    r"\A\s*[a-z]\w{0,63}(\(\w\)|\[\w\])?\s*=": "",
    r"\b(np|numpy|math|cmath)\.|,\s{0,20}dtype=[\w.]+": "",
    r"""(?<![\w)\]}.])(['"])([^'"]*)\1""": r"\2",
    r" ?∠ ?([+-]?[0-9.]+) ?°": r"*exp(j*pi/180*(\1))",
}
# NumPy pads the real parts when it prints an array: [1. +0.j  0.5+0.2j].
_NUMPY_FLOAT = r"[0-9]+\.[0-9]*(?:e[+-][0-9]+)?"
_NUMPY_COMPLEX = re.compile(rf"(?<![0-9])({_NUMPY_FLOAT})( *)([+-]{_NUMPY_FLOAT}j)")
# It also wraps long rows, whose inner brackets show that no new row begins.
_INNER_ROW = re.compile(r"\[[^\[\];]*\]")
_SUM = re.compile(rf"-?{_DECIMAL} [+-] {_DECIMAL}")  # What precedes j in 1 + 0.5 j.
_CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass
class Token:
    """A number, a name or a sign; or a group, which is a pair of brackets and what they hold."""

    kind: str
    text: str
    follows_space: bool = False
    inside: list[Token] = field(default_factory=list)
    rows: list[list[Item]] = field(default_factory=list)

    @property
    def is_list(self) -> bool:
        return self.kind == "group" and (self.text == "[" or sum(map(len, self.rows)) > 1)

    @property
    def has_commas(self) -> bool:
        return any(token.text == "," for token in self.inside)


#: The tokens of one element of a list.
Item = list[Token]


def parse(text: str) -> Token:
    """The whole text, as a group without brackets."""
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"it is longer than {MAX_CHARACTERS} characters")
    text = _normalized(text)
    groups = [Token("group", "")]
    for match in _TOKEN.finditer(text):
        token = Token(str(match.lastgroup), match[0], text[match.start() - 1].isspace())
        if token.kind == "close":
            if _CLOSING.get(groups[-1].text) != token.text:
                raise ValueError(f"the bracket {token.text} closes nothing")
            _split(groups.pop())
            continue
        groups[-1].inside.append(token)
        if token.kind == "open":
            token.kind = "group"
            groups.append(token)
            if len(groups) > MAX_DEPTH + 1:
                raise ValueError(f"its brackets are more than {MAX_DEPTH} deep")
    if len(groups) > 1:
        raise ValueError(f"the bracket {groups[-1].text} is not closed")
    _split(groups[0])
    return groups[0]


def written(item: Item) -> str:
    """The text of an item, in lower case."""
    return "".join(
        " " * token.follows_space
        + token.text
        + (written(token.inside) + _CLOSING[token.text] if token.kind == "group" else "")
        for token in item
    ).strip()


def _normalized(text: str) -> str:
    text = text.lower().translate(_SYMBOLS)
    text = re.sub("[⁰¹²³⁴-⁹⁻]+", lambda match: f"^({match[0].translate(_SUPERSCRIPTS)})", text)
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text)
    if re.search(r"\[\s*\[", text):
        text = _INNER_ROW.sub(lambda row: row[0].replace("\n", " "), text)
    # In MATLAB's [1.0 -0.5j], the same space separates two numbers.
    matches = _NUMPY_COMPLEX.findall(text)
    is_numpy = any(real[-1] == "." or gap + imag[0] != " -" for real, gap, imag in matches)
    if is_numpy and not re.search("[0-9ij]", _NUMPY_COMPLEX.sub("", text)):
        return _NUMPY_COMPLEX.sub(r"\1\3", text)
    return text


def _split(group: Token) -> None:
    """Fills in the rows of a group. Semicolons and line ends separate rows."""
    for ends_row, tokens in groupby(group.inside, lambda token: token.text in (";", "\n")):
        if not ends_row:
            group.rows.append(_items(list(tokens)))


def _items(row: list[Token]) -> list[Item]:
    items: list[Item] = [[]]
    has_commas = any(token.text == "," for token in row[:-1])
    for token, following in pairwise([*row, Token("separator", ",")]):
        if token.text == ",":
            if not items[-1]:
                raise ValueError("a value is missing before a comma")
            items.append([])
        elif items[-1] and _starts_item(items[-1], token, following, has_commas):
            items.append([token])
        else:
            items[-1].append(token)
    return [item for item in items if item]


def _starts_item(item: Item, token: Token, following: Token, has_commas: bool) -> bool:
    """Spaces separate items as in MATLAB, where `1 - 2j` is one number and `1 -2j` is two.

    Where commas separate the items, a space after a factor is a product, as in `1, 0.5 j`.
    """
    last = item[-1]
    if last.is_list and token.is_list:
        return True
    if not token.follows_space or last.kind in ("operator", "function"):
        return False
    if token.text in ("+", "-"):
        return not following.follows_space
    if token.kind == "number":
        return not (has_commas and last.text in ("i", "j") and following.text == ",")
    if token.text in ("i", "j") and len(item) < 5 and _SUM.fullmatch(written(item)):
        return False
    is_product = has_commas and (last.kind != "group" or token.text in ("i", "j"))
    return token.kind not in ("operator", "transpose") and not is_product
