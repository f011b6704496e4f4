"""The model for each kind of data. The driver and the tests see only its interface."""

import numpy as np

from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.individuals import IndividualModel
from pcadapt_core.model.interface import Model


def fit_model(sample: FitSample, rng: np.random.Generator) -> Model:
    """The models of reads are slow to load, and most scans do not need them."""
    if not sample.data.has_individuals:
        from pcadapt_core.model.pools import PoolModel

        return PoolModel(sample, rng)
    if sample.data.kind == "likelihoods":
        from pcadapt_core.model.likelihoods import LikelihoodModel

        return LikelihoodModel(sample, rng)
    return IndividualModel(sample, rng)
