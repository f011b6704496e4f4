"""Tables of things that describe themselves, each in a module of its own."""

import importlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")


class Registry(Mapping[str, T]):
    """Maps each name to the `attribute` of its module, which is imported when first asked for.

    An entry `module:NAME` names another attribute.
    """

    def __init__(self, attribute: str, modules: dict[str, str]) -> None:
        self._attribute, self.modules = attribute, modules

    def __getitem__(self, name: str) -> T:
        module, _, attribute = self.modules[name].partition(":")
        description: T = getattr(importlib.import_module(module), attribute or self._attribute)
        return description

    def __contains__(self, name: object) -> bool:
        return name in self.modules

    def __iter__(self) -> Iterator[str]:
        return iter(self.modules)

    def __len__(self) -> int:
        return len(self.modules)


@dataclass(frozen=True)
class Late:
    """A function or a class whose `module` is slow to load, and is imported when it is called."""

    module: str
    name: str

    def __call__(self, *arguments: Any) -> Any:
        return getattr(importlib.import_module(self.module), self.name)(*arguments)
