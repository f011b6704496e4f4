"""Tables of things that describe themselves, each in a module of its own."""

import importlib
from collections.abc import Iterator, Mapping
from typing import TypeVar

T = TypeVar("T")


class Registry(Mapping[str, T]):
    """Maps each name to the `attribute` of its module, which is imported when first asked for."""

    def __init__(self, attribute: str, modules: dict[str, str]) -> None:
        self._attribute, self.modules = attribute, modules

    def __getitem__(self, name: str) -> T:
        description: T = getattr(importlib.import_module(self.modules[name]), self._attribute)
        return description

    def __contains__(self, name: object) -> bool:
        return name in self.modules

    def __iter__(self) -> Iterator[str]:
        return iter(self.modules)

    def __len__(self) -> int:
        return len(self.modules)
