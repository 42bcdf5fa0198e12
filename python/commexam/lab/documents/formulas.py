"""The calculators' plain formulas, typeset for TeX and for Typst."""

import re
from typing import NamedTuple

_TOKEN = re.compile(r"\d+(?:\.\d+)?|log2|[A-Za-z]+\d*|\+-|<=|>=|\S| ")
#: A letter with a subscript, as Eb, N0 and fc.
_SUBSCRIPTED = re.compile(r"[A-Za-z]\d+|[ERTP][bsce]|f[cs]|p[uc]|d[ps]")
_FUNCTIONS = ("ln", "log", "max", "min", "tanh", "cos", "sin", "exp")


class _Dialect(NamedTuple):
    symbols: dict[str, str]
    #: Patterns for a word, a function, a subscript, a power and a root.
    word: str
    function: str
    subscript: str
    power: str
    root: str
    space: str


_TEX = _Dialect(
    {"sum": r"\sum", "pi": r"\pi", "df": r"\Delta f", "log2": r"\log_2", "Qinv": "Q^{-1}"}
    | {"+-": r"\pm", "*": r"\ast", "<=": r"\le", ">=": r"\ge", "|": r"{\vert}", "mod": r"\bmod"},
    *(r"\mathrm{{{}}}", "\\{}", "{}_{{{}}}", "^{{{}}}", r"\sqrt{{{}}}", r"\,"),
)
_TYPST = _Dialect(
    {"sum": "sum", "pi": "pi", "df": "Delta f", "log2": "log_2", "Qinv": "Q^(-1)", "mod": "mod"}
    | {"+-": "plus.minus", "*": "ast", "<=": "<=", ">=": ">=", "|": 'class("normal", bar.v)'}
    | {"/": "slash", ",": "comma", "(": "\\(", ")": "\\)", "[": "\\[", "]": "\\]"},
    *('upright("{}")', "{}", "{}_({})", "^({})", "sqrt({})", "thin"),
)


def tex(source: str) -> str:
    return _set(_TOKEN.findall(source), _TEX)


def typst(source: str) -> str:
    return _set(_TOKEN.findall(source), _TYPST)


def _set(tokens: list[str], dialect: _Dialect) -> str:
    parts: list[str] = []
    last = ""
    while tokens:
        token = tokens.pop(0)
        if token == "^" and parts and tokens:
            parts[-1] += dialect.power.format(_set(_operand(tokens), dialect))
        elif token == "sqrt" and tokens:
            parts.append(dialect.root.format(_set(_operand(tokens), dialect)))
        elif token != " ":
            parts.append(_symbol(token, dialect))
        elif tokens and re.search(r"[\w)\]]$", last) and re.match(r"\w", tokens[0]):
            parts.append(dialect.space)
        last = token
    return " ".join(parts)


def _operand(tokens: list[str]) -> list[str]:
    """Takes the next token, or what the next brackets hold."""
    if tokens[0] != "(":
        return [tokens.pop(0)]
    depth = 0
    taken: list[str] = []
    while tokens and (depth or not taken):
        taken.append(tokens.pop(0))
        depth += (taken[-1] == "(") - (taken[-1] == ")")
    return taken[1:-1]


def _symbol(token: str, dialect: _Dialect) -> str:
    if token in dialect.symbols:
        return dialect.symbols[token]
    if token in _FUNCTIONS:
        return dialect.function.format(token)
    if _SUBSCRIPTED.fullmatch(token):
        return dialect.subscript.format(token[0], token[1:])
    if token[0].isalpha() and len(token) > 1:
        return dialect.word.format(token)
    return token if re.fullmatch(r"[\w.]+|[-+=<>()\[\],/!:']", token, re.A) else ""
