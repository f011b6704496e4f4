"""Whole chromosomes under any demography: a Demes file, or a model of stdpopsim's catalogue.

msprime follows the graph until `generations` ago. From then on simuPOP gives each deme the
harmonic mean of its sizes, which drifts as much, and the mean of its rates of migration.
"""

import functools
import math
from dataclasses import replace

import demes
import numpy as np

from pcadapt_core.common.arrays import Array, Mask
from pcadapt_core.common.kinds import SHARE, File, Names, Number, Switch, Text, Whole
from pcadapt_core.common.messages import listing
from pcadapt_core.study.simulate.model import Design
from pcadapt_core.study.simulate.scenarios.chromosomes import LINKED, linked_design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.unlinked import Metapopulation
from pcadapt_core.study.simulate.settings import BadSetting, ListOf, Setting, Settings, require

_WHOLE_GENERATIONS = 100
_LEAST_SIZE, _MOST_INDIVIDUALS = 20, 20_000
_FROM_THE_GRAPH = ("Ne", "migration", "selfing", "time_scale", "generations")


def _design(settings: Settings) -> Design:
    graph, span, scale = _graph(settings), settings["generations"], settings["scale"]
    living = [deme for deme in graph.demes if deme.end_time == 0]
    names, selfing = [deme.name for deme in living], _selfing(graph)
    last = _last_event(graph)
    require(
        span < last,
        "generations",
        f"reaches the last split or pulse, {last:g} generations ago. It is the length of "
        "selection; give the case a smaller one",
    )
    require(span >= scale, "scale", "leaves no generation of selection")
    sizes = _sizes(living, span, scale)
    metapopulation = Metapopulation(
        names=names,
        history=dict(graph.asdict()),
        populations=names,
        founders=list(range(len(names))),
        sizes=sizes,
        migration=scale * _emigration(graph, names, sizes, span),
        selection=_selection(names, settings),
    )
    rescaled = {key: scale * settings[key] for key in ("s", "deleterious", "deleterious_s")}
    require(rescaled["s"] * settings["cost"] < 1, "s", "times 'scale' and 'cost' is over 1")
    require(metapopulation.migration.sum(axis=1).max() < 1, "scale", "would empty a deme")
    rescaled |= {"generations": round(span / scale), "selfing": selfing}
    whole_generations = int(min(_WHOLE_GENERATIONS, last - span - 1))
    design = linked_design(metapopulation, settings | rescaled, whole_generations)

    is_sampled = _among(names, settings["sampled"] or names, "sampled")
    is_favoured = metapopulation.selection[0] > 0
    sampling = replace(
        design.sampling,
        sizes=(design.sampling.sizes * is_sampled).tolist(),
        environment=is_favoured.astype(float).tolist() if settings["contrast"] else None,
    )
    return replace(
        design,
        ancestry=replace(design.ancestry, age=span, selfing=selfing),
        evolution=replace(design.evolution, scale=scale),
        sampling=sampling,
    )


def _graph(settings: Settings) -> demes.Graph:
    path, name = settings["model"], settings["catalogue"]
    require(bool(path) != bool(name), "model", "is a Demes file; give either it or 'catalogue'")
    if name:
        return _from_catalogue(name)
    try:
        return demes.load(path).in_generations()
    except OSError as error:
        raise BadSetting("model", f"cannot be read: {error.strerror}") from None
    except Exception as error:  # The parser's errors share no narrower class.
        raise BadSetting("model", f"is not a valid Demes file: {error}") from None


@functools.cache
def _from_catalogue(name: str) -> demes.Graph:
    import stdpopsim  # It takes seconds to load.

    known = {
        f"{species.id}/{model.id}": model
        for species in stdpopsim.all_species()
        for model in species.demographic_models
    }
    of_species = [other for other in known if other.split("/")[0] == name.split("/")[0]]
    hint = f"is not in stdpopsim's catalogue, which has {listing(of_species or known, 20)}"
    require(name in known, "catalogue", hint)
    return known[name].model.to_demes()


def _last_event(graph: demes.Graph) -> float:
    """Return when a deme last began or ended, or a pulse came."""
    times = [time for deme in graph.demes for time in (deme.start_time, deme.end_time) if time]
    return min([math.inf, *times, *(pulse.time for pulse in graph.pulses)])


def _selfing(graph: demes.Graph) -> float:
    epochs = [epoch for deme in graph.demes for epoch in deme.epochs]
    rates, key = {epoch.selfing_rate for epoch in epochs}, "model"
    require(len(rates) == 1, key, "must have one selfing_rate throughout")
    require(max(rates) < 1, key, "must have a selfing_rate below 1")
    require(not any(epoch.cloning_rate for epoch in epochs), key, "must have no cloning_rate")
    return float(rates.pop())


def _sizes(living: list[demes.Deme], span: int, scale: float) -> list[int]:
    means = [span / sum(1 / deme.size_at(time + 0.5) for time in range(span)) for deme in living]
    sizes = [round(size / scale) for size in means]
    enough = math.ceil(sum(means) / _MOST_INDIVIDUALS)
    problem = f"leaves {sum(sizes):,} individuals to simulate; raise it to {enough} or more"
    require(sum(sizes) <= _MOST_INDIVIDUALS, "scale", problem)
    require(min(sizes) >= _LEAST_SIZE, "scale", f"leaves a deme of only {min(sizes)} individuals")
    return sizes


def _emigration(graph: demes.Graph, names: list[str], sizes: list[int], span: int) -> Array:
    """Demes counts migrants as a share of their destination, and simuPOP of their source."""
    rates = np.zeros((len(names), len(names)))
    for flow in graph.migrations:
        if (overlap := min(flow.start_time, span) - flow.end_time) > 0:
            source, dest = names.index(flow.source), names.index(flow.dest)
            rates[source, dest] += flow.rate * overlap / span * sizes[dest] / sizes[source]
    return rates


def _selection(names: list[str], settings: Settings) -> Array:
    sets = settings["selected_in"] or [[name] for name in names]
    is_favoured = np.array([_among(names, favoured, "selected_in") for favoured in sets])
    everywhere = "favours a set in every deme, which is no local adaptation; see 'shared_sweeps'"
    require(
        not settings["selected"] or not is_favoured.all(axis=1).any(), "selected_in", everywhere
    )
    return np.where(is_favoured, 1.0, -settings["cost"])


def _among(names: list[str], chosen: list[str], key: str) -> Mask:
    require(set(chosen) <= set(names), key, f"must name demes of today: {listing(names, 20)}")
    return np.isin(names, chosen)


SCENARIO = Scenario(
    settings=(
        Setting("model", "", File(), "neutral"),
        Setting("catalogue", "", Text(), "neutral"),
        Setting("generations", 100, Whole(1), "neutral"),
        Setting("scale", 1, Number(1), "neutral"),
        *(setting for setting in LINKED if setting.name not in _FROM_THE_GRAPH),
        Setting("selected_in", [], ListOf(Names()), "forward"),
        Setting("cost", 0.5, SHARE, "forward"),
        Setting("sampled", [], Names(), "sample"),
        Setting("contrast", False, Switch(), "sample"),
    ),
    design=_design,
    defaults={
        "snps": 40_000,
        "chromosome_mb": 40,
        "adaptation": "hard",
        "s": 0.2,
        "selected": 2,
        "n_per_deme": 20,
    },
)
