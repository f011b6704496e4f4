"""One Markov chain for the factor model. docs/model.md derives each update."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.methods.factor.algebra import Matrix, inverse_root
from pcadapt_core.methods.factor.mixture import Evidence, Mixture
from pcadapt_core.methods.factor.model import C2, MIXING, PI, RHO2, Priors, loading_law
from pcadapt_core.methods.factor.moves import CollapsedMoves


class Data(Protocol):
    """What the sampler needs of Y, whose columns are those of the mixture's layout."""

    n_snps: int
    sum_squares: float

    def project(self, U: Matrix, out: NDArray[np.float32]) -> NDArray[np.float32]: ...

    def combine(self, V: NDArray[np.float32]) -> Matrix: ...


class Chain:
    """The state of the sampler. A step is `update_snps`, then `update_individuals`."""

    def __init__(
        self,
        data: Data,
        mixture: Mixture,
        priors: Priors,
        rng: np.random.Generator,
        *,
        U: Matrix,
        rho2: NDArray[np.float64],
        sigma2: float,
    ) -> None:
        """Start pi and c^2 from their priors, so that chains begin far apart."""
        self.data, self.mixture, self.priors, self.rng = data, mixture, priors, rng
        self.U, self.sigma2, self.mse = U.copy(), sigma2, sigma2
        K = U.shape[1]
        self.theta = np.zeros((MIXING + K, K))
        self.theta[PI, 0] = np.exp(rng.uniform(*np.log(priors.pi)))
        self.theta[C2], self.theta[RHO2] = rng.uniform(*priors.c2, K), rho2
        self._identity = np.eye(K)
        self._moves = CollapsedMoves(mixture, len(U), priors, rng)
        self._inflated = np.zeros(K)

    @property
    def pi(self) -> float:
        return float(self.theta[PI, 0])

    @property
    def c2(self) -> NDArray[np.float64]:
        return self.theta[C2]

    @property
    def rho2(self) -> NDArray[np.float64]:
        return self.theta[RHO2]

    def update_snps(self, *, tune: bool) -> tuple[Matrix, Evidence]:
        """Update pi, c^2, rho^2 and the axes of U, then z, then V.

        Returns the U that the mixture's t was projected on, and the evidence of that t for z.
        """
        self._rescale()
        projected, gram = self.U, self.U.T @ self.U
        self.data.project(projected, self.mixture.t)
        self.theta[MIXING:] = self._identity
        self.theta, evidence = self._moves.sweep(self.theta, self.sigma2, gram, tune=tune)
        self.U = projected @ self.theta[MIXING:]
        self.mixture.draw_states(evidence)
        self._inflated = self.mixture.draw_loadings(*loading_law(self.theta, self.sigma2, gram))
        return projected, evidence

    def update_individuals(self) -> None:
        """Update U, sigma^2 and rho^2 from their full conditionals, as in the supplement."""
        products = self.data.combine(self.mixture.V)
        moments = self.mixture.second_moments(self.mixture.V)
        self.U = self._draw_factors(products, moments)
        fitted = np.vdot(self.U, 2 * products - self.U @ moments)
        # Rounding can leave nothing when K factors explain every call, as with a few clones.
        residual = max(self.data.sum_squares - fitted, 1e-4 * self.data.sum_squares)
        self.mse = residual / (len(self.U) * self.data.n_snps)
        deflated = moments.diagonal() - (1 - 1 / self.c2) * self._inflated
        self.sigma2 = self._draw_sigma2(residual + float((deflated / self.rho2).sum()))
        self._set_rho2(self._draw_rho2(deflated))

    def _draw_factors(self, products: Matrix, moments: Matrix) -> Matrix:
        root = inverse_root(self._identity + moments / self.sigma2)
        return (products @ root.T / self.sigma2 + self.rng.standard_normal(self.U.shape)) @ root

    def _draw_sigma2(self, squares: float) -> float:
        shape = self.priors.sigma2_shape + sum(self.U.shape) * self.data.n_snps / 2
        return float(self.priors.sigma2_scale + squares / 2) / self.rng.standard_gamma(shape)

    def _draw_rho2(self, deflated: NDArray[np.float64]) -> NDArray[np.float64]:
        gamma = self.rng.standard_gamma(self.data.n_snps / 2, len(deflated))
        return deflated / (2 * self.sigma2 * gamma)

    def _rescale(self) -> None:
        """Trade scale between U and rho. Only the prior of U notices: |U_k|^2 is chi-square."""
        ratios = self.rng.chisquare(*self.U.shape) / np.einsum("ik,ik->k", self.U, self.U)
        accepted = self._set_rho2(self.rho2 / ratios)
        self.U = self.U * np.sqrt(np.where(accepted, ratios, 1))

    def _set_rho2(self, proposed: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Refusing draws outside the prior's bounds keeps the truncated conditional invariant."""
        accepted = (self.priors.rho2[0] < proposed) & (proposed < self.priors.rho2[1])
        np.copyto(self.rho2, proposed, where=accepted)
        return accepted
