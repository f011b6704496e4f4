"""What a scenario says of itself."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pcadapt_core.study.simulate.model import Design
from pcadapt_core.study.simulate.settings import Setting, Settings


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A kind of simulation, as the config and the plan know it.

    Attributes
    ----------
    settings
        The keys of its section in the config, and of a study's case.
    defaults
        Its own values for some of them, which only its section and a case override.
    design
        Turns one value for each setting into the simulation's stages, or calls `settings.require`.
    """

    settings: tuple[Setting, ...]
    design: Callable[[Settings], Design]
    defaults: Settings = field(default_factory=dict)

    def declared(self) -> Settings:
        """Return the value of each setting when no config changes it."""
        return {setting.name: setting.default for setting in self.settings} | self.defaults
