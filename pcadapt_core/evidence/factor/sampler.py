"""One Markov chain for the factor model. docs/model.md lists the updates."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.evidence.factor.algebra import Matrix, inverse_root
from pcadapt_core.evidence.factor.mixture import Mixture
from pcadapt_core.evidence.factor.model import Evidence, LoadingLaw, Parameters, Priors, loading_law
from pcadapt_core.evidence.factor.moves import CollapsedMoves


class Data(Protocol):
    """What the sampler needs of Y, whose columns are those of the mixture's layout."""

    n_snps: int
    sum_squares: float

    def project(self, U: Matrix, out: NDArray[np.float32]) -> NDArray[np.float32]: ...

    def combine(self, V: NDArray[np.float32]) -> Matrix: ...


class Chain:
    """The state of the sampler. A step is `update_snps`, then `update_individuals`.

    Attributes
    ----------
    U, sigma2
        The (individuals, K) factors and the residual variance of equation 1.
    pi, c2, rho2
        As in `Parameters`.
    mixture
        Holds z and V.
    mse
        The mean squared residual of the last step.
    """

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
        self.pi = float(np.exp(rng.uniform(*np.log(priors.pi))))
        self.c2: NDArray[np.float64] = rng.uniform(*priors.c2, size=(K,))
        self.rho2 = rho2.copy()
        self._identity = np.eye(K)
        self._moves = CollapsedMoves(mixture, len(U), priors, rng)
        self._inflated = np.zeros(K)

    def update_snps(self, *, tune: bool) -> tuple[Matrix, Evidence, LoadingLaw]:
        """Update pi, c^2, rho^2 and the axes of U, then z, then V.

        Returns the U that the mixture's t was projected on, and the laws of z and V given t.
        """
        self._rescale()
        projected, gram = self.U, self.U.T @ self.U
        self.data.project(projected, self.mixture.t)
        start = Parameters(self.pi, self.c2, self.rho2, self._identity)
        moved, evidence = self._moves.sweep(start, self.sigma2, gram, tune=tune)
        self.pi, self.c2, self.rho2 = moved.pi, moved.c2, moved.rho2
        self.U = projected @ moved.mixing
        self.mixture.draw_states(evidence)
        law = loading_law(moved, self.sigma2, gram)
        self._inflated = self.mixture.draw_loadings(law)
        return projected, evidence, law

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
        """Each row of U is normal, with the precision I + V V^T / sigma^2."""
        root = inverse_root(self._identity + moments / self.sigma2)
        return (products @ root.T / self.sigma2 + self.rng.standard_normal(self.U.shape)) @ root

    def _draw_sigma2(self, squares: float) -> float:
        """sigma^2 is inverse-gamma, given the `squares` of the residuals and of V / rho."""
        n, K = self.U.shape
        shape = self.priors.sigma2_shape + (n + K) * self.data.n_snps / 2
        return float(self.priors.sigma2_scale + squares / 2) / self.rng.standard_gamma(shape)

    def _draw_rho2(self, deflated: NDArray[np.float64]) -> NDArray[np.float64]:
        """rho_k^2 is inverse-gamma, given the sum of V_k^2 with each outlier's divided by c_k^2."""
        gamma = self.rng.standard_gamma(self.data.n_snps / 2, len(deflated))
        return deflated / (2 * self.sigma2 * gamma)

    def _rescale(self) -> None:
        """Trade scale between U and rho. Only the prior of U notices: |U_k|^2 is chi-square."""
        n, K = self.U.shape
        ratios = self.rng.chisquare(n, size=K) / np.einsum("ik,ik->k", self.U, self.U)
        accepted = self._set_rho2(self.rho2 / ratios)
        self.U = self.U * np.sqrt(np.where(accepted, ratios, 1))

    def _set_rho2(self, proposed: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Refusing draws outside the prior's bounds keeps the truncated conditional invariant."""
        accepted = (self.priors.rho2[0] < proposed) & (proposed < self.priors.rho2[1])
        np.copyto(self.rho2, proposed, where=accepted)
        return accepted
