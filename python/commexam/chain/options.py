"""The options of a scheme, of which each part takes its own."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class Options:
    """Keeps track of what is asked for, so that a misplaced option is never ignored."""

    def __init__(self, given: dict[str, Any]) -> None:
        self.left = dict(given)
        self.offered: list[str] = []

    def take(self, name: str, default: Any = None) -> Any:
        self.offered.append(name)
        return self.left.pop(name, default)

    def some(self, *names: str) -> dict[str, Any]:
        """Those of `names` that are given."""
        return {name: value for name in names if (value := self.take(name)) is not None}

    def call(self, function: Callable[..., T], *first: Any, **defaults: Any) -> T:
        """Calls `function` with the options that are named as its further parameters."""
        return function(*first, **self.for_function(function, len(first), **defaults))

    def for_function(self, function: Any, skipped: int = 0, /, **defaults: Any) -> dict[str, Any]:
        parameters = list(inspect.signature(function).parameters.values())[skipped:]
        named = [
            each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        ]
        arguments = defaults | self.some(*(parameter.name for parameter in named))
        for parameter in named:
            if parameter.default is parameter.empty and parameter.name not in arguments:
                raise ValueError(f"it needs the option {parameter.name}, as :{parameter.name}=...")
        return arguments

    def refuse_the_rest(self) -> None:
        for name in self.left:
            raise ValueError(
                f"it has no option {name}; it has: {', '.join(sorted({*self.offered}))}"
            )
