"""Options that are declared once, as the fields of a dataclass.

    @dataclass(frozen=True, kw_only=True)
    class Options(OptionSet):
        steps: int = option(400, Whole(1), "steps per chain")

The checks, the command's flags, their help and the config's schema all follow from that line.
"""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from pcadapt_core.common.kinds import Choice, Kind, Schema
from pcadapt_core.common.messages import InputError, listing, near_miss


@dataclass(frozen=True)
class Option:
    """What is known of one option.

    Attributes
    ----------
    default
        None if there is none, or if it is computed; `help` then says what happens without a value.
    needs
        Another option, without which this one would do nothing and is therefore refused.
    """

    name: str
    default: Any
    kind: Kind
    help: str
    needs: str | None


def check_alike(by_owner: Mapping[str, Option]) -> None:
    """Options of one name share a flag, so they may differ in their defaults alone."""
    if len({(type(known.kind), known.help) for known in by_owner.values()}) > 1:
        name = next(iter(by_owner.values())).name
        raise TypeError(
            f"{listing(by_owner)} mean different things by the option {name}; rename one"
        )


def option(
    default: Any | Callable[[], Any], kind: Kind, help: str, *, needs: str | None = None
) -> Any:
    """Declare a field of an `OptionSet`. A callable `default` is called for each new set."""
    described = {"kind": kind, "help": help, "needs": needs}
    if callable(default):
        return dataclasses.field(default_factory=default, metadata=described | {"default": None})
    return dataclasses.field(default=default, metadata=described | {"default": default})


@dataclass(frozen=True, kw_only=True)
class OptionSet:
    """Options whose values have been checked. A subclass adds checks in `__post_init__`."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value, kind = getattr(self, field.name), field.metadata["kind"]
            left_unset = value is None and field.default is None
            self.require(field.name, left_unset or kind.accepts(value), kind.expected)

    def require(self, name: str, valid: bool, expected: str) -> None:
        if not valid:
            value, kind = getattr(self, name), self.described()[name].kind
            hint = near_miss(value, kind.words) if isinstance(kind, Choice) else ""
            raise InputError(f"{name} must be {expected}, not {value!r}{hint}")

    @classmethod
    def described(cls) -> dict[str, Option]:
        return {field.name: _described(field) for field in dataclasses.fields(cls)}

    @classmethod
    def schema(cls) -> dict[str, Schema]:
        """Return the `properties` of a JSON schema."""
        return {name: declared.kind.schema() for name, declared in cls.described().items()}

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        """Fill in the defaults. An option that is unknown, or would do nothing, is refused."""
        described = cls.described()
        if unknown := given.keys() - described.keys():
            hint = near_miss(min(unknown), described)
            raise InputError(f"there is no option {listing(sorted(unknown))}{hint}")
        options = cls(**{name: described[name].kind.plain(given[name]) for name in given})
        for name, value in given.items():
            is_given = value is not None and not (isinstance(value, tuple) and not value)
            if is_given and not options._applies(described[name]):
                needed = described[name].needs
                raise InputError(f"the option {name} applies only together with {needed}")
        return options

    def in_use(self) -> dict[str, Any]:
        """Return the value of each option that has an effect."""
        described = self.described().items()
        return {name: getattr(self, name) for name, known in described if self._applies(known)}

    def _applies(self, declared: Option) -> bool:
        return declared.needs is None or getattr(self, declared.needs) not in (None, False)


@functools.cache
def _described(field: dataclasses.Field[Any]) -> Option:
    return Option(name=field.name, **field.metadata)


@functools.cache
def joined(*parts: Any) -> Any:
    """Return a class with the options of all these classes. Those of the first come first."""
    bases = [part for part in dict.fromkeys(reversed(parts)) if part is not OptionSet]
    if len(bases) == 1:
        return bases[0]
    names = [name for part in parts[1:] for name in part.described()]
    if taken := {name for name in names if name in parts[0].described() or names.count(name) > 1}:
        raise TypeError(f"two options are named {min(taken)}; rename the new one")
    # Pickle finds a class by its name in its module, where this one has none.
    members = {"__reduce__": lambda self: (_unpickled, (parts, vars(self)))}
    return dataclasses.make_dataclass(
        "Options", [], bases=tuple(bases), namespace=members, frozen=True, kw_only=True
    )


def _unpickled(parts: tuple[Any, ...], values: dict[str, Any]) -> OptionSet:
    return joined(*parts)(**values)
