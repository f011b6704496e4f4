"""Vector kernels for the outlier indicators z and the loadings V, over the blocks of a `Layout`.

A SNP enters through its K projections t = U^T y. Its log odds of z = k against z = 0, with V
integrated out and before its neighbours are counted, are `(W t)[k]^2 + offsets[k]`.

Segments are followed apart from each other. That is exact because the last site of a segment that
is linked to the next is *pinned*: its z is held fixed while the others are summed out or drawn, and
is drawn afterwards given both neighbours. `pins[1 + segment]` is that z, or -1 if there is no link.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.functions import exp, log, maximum
from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core._native.random import normal, uniform
from pcadapt_core._native.vector import LANES, Vec, load, splat, store, total, where
from pcadapt_core.common.arrays import Floats
from pcadapt_core.evidence.factor.layout import LINKED_AFTER, LINKED_BEFORE, REAL
from pcadapt_core.evidence.factor.model import Evidence, LoadingLaw

Streams = NDArray[np.uint32]

IMPOSSIBLE = -1e30


class StateChain(NamedTuple):
    """z along the genome, with the `sites` of its `Layout` and a random stream for each block.

    `firsts[segment]` is the z of the segment's first site.
    """

    beta: float
    sites: Floats
    streams: Streams
    z: Floats
    pins: Floats
    firsts: Floats


@inlined
def _flag(sites: Floats, kind: int, at: int) -> Vec:
    return load(sites, kind * (sites.size // 3) + at)


@inlined
def _dot(matrix: Floats, row: int, values: Floats, at: int, stride: int) -> Vec:
    """Multiply a row of a small matrix by the vectors that start at `at`, `stride` apart."""
    result = matrix[row, 0] * load(values, at)
    for j in range(1, matrix.shape[1]):
        result += matrix[row, j] * load(values, at + j * stride)
    return result


@inlined
def _log_odds(t: Floats, W: Floats, offsets: Floats, sites: Floats, at: int, out: Floats) -> Vec:
    """Write the log odds of each of the K + 1 states, and return the largest."""
    padding = (1 - _flag(sites, REAL, at)) * IMPOSSIBLE
    top = splat(0)
    store(out, 0, top)
    for k in range(len(W)):
        x = _dot(W, k, t, at, t.shape[1])
        odds = x * x + offsets[k] + padding
        store(out, (k + 1) * LANES, odds)
        top = maximum(top, odds)
    return top


@inlined
def _filter(
    block: int,
    t: Floats,
    W: Floats,
    offsets: Floats,
    beta: float,
    sites: Floats,
    pins: Floats,
    odds: Floats,
    weights: Floats,
) -> float:
    """Run the forward algorithm along one block, and return the log of its total weight.

    `weights[site % len(weights), state]` is proportional to P(z = state | the sites so far).
    """
    length, states, bonus = sites.shape[2], len(W) + 1, math.expm1(beta)
    stride = states * LANES if len(weights) > 1 else 0
    for state in range(states):
        store(weights, state * LANES, where(load(pins, block * LANES) == state, 1, 0))
    norm, evidence = splat(1), splat(0)
    for site in range(length):
        at = (block * length + site) * LANES
        top = _log_odds(t, W, offsets, sites, at, odds)
        if site == length - 1:
            top = _apply_pins(odds, load(pins, block * LANES + 1))
        pull = _flag(sites, LINKED_BEFORE, at) * bonus / norm
        norm = splat(0)
        for state in range(states):
            previous = load(weights, max(site - 1, 0) * stride + state * LANES)
            weight = exp(load(odds, state * LANES) - top) * (1 + pull * previous)
            store(weights, site * stride + state * LANES, weight)
            norm += weight
        # Each link gives about e^beta. Taking it out keeps the single-precision sum small.
        evidence += top + log(norm) - _flag(sites, LINKED_BEFORE, at) * beta
    return total(evidence)


@inlined
def _apply_pins(odds: Floats, pinned: Vec) -> Vec:
    top = splat(IMPOSSIBLE)
    for state in range(len(odds)):
        kept = where((pinned < 0) | (pinned == state), load(odds, state * LANES), IMPOSSIBLE)
        store(odds, state * LANES, kept)
        top = maximum(top, kept)
    return top


@inlined
def _pick(weights: Floats, at: int, states: int, chance: Vec) -> Vec:
    """Choose a state in proportion to the weights that start at `at`."""
    whole = splat(0)
    for state in range(states):
        whole += load(weights, at + state * LANES)
    left, picked = chance * whole, splat(0)
    for state in range(states - 1):
        left = left - load(weights, at + state * LANES)
        picked += where(left > 0, 1, 0)
    return picked


@compiled
def sum_out(
    start: int,
    stop: int,
    t: Floats,
    evidence: Evidence,
    chain: StateChain,
    out: NDArray[np.float64],
) -> None:
    """Set `out[block]` to the log weight of all z that agree with the pins, less beta per link."""
    (W, offsets), (beta, sites, _, _, pins, _) = evidence, chain
    odds = np.empty((len(W) + 1, LANES), np.float32)
    weights = np.empty((1, len(W) + 1, LANES), np.float32)
    for block in range(start, stop):
        out[block] = _filter(block, t, W, offsets, beta, sites, pins, odds, weights)


@compiled
def draw_states(start: int, stop: int, t: Floats, evidence: Evidence, chain: StateChain) -> None:
    """Draw z given the pins, filtering forward and sampling backward; note each segment's first."""
    (W, offsets), (beta, sites, streams, z, pins, firsts) = evidence, chain
    length, states = sites.shape[2], len(W) + 1
    odds = np.empty((states, LANES), np.float32)
    weights = np.empty((length, states, LANES), np.float32)
    for block in range(start, stop):
        _filter(block, t, W, offsets, beta, sites, pins, odds, weights)
        following = splat(-1)
        for site in range(length - 1, -1, -1):
            at, row = (block * length + site) * LANES, site * states * LANES
            pull = 1 + _flag(sites, LINKED_AFTER, at) * math.expm1(beta)
            for state in range(states):
                weight = load(weights, row + state * LANES) * where(following == state, pull, 1)
                store(weights, row + state * LANES, weight)
            following = _pick(weights, row, states, uniform(streams, block))
            store(z, at, following)
        store(firsts, block * LANES, following)


@inlined
def _count_neighbours(
    odds: Floats, beta: float, sites: Floats, at: int, before: Vec, after: Vec
) -> Vec:
    """Add the neighbours' pull to each state's log odds; return the best outlier state's."""
    left, right = _flag(sites, LINKED_BEFORE, at) * beta, _flag(sites, LINKED_AFTER, at) * beta
    neutral = where(before == 0, left, 0) + where(after == 0, right, 0)
    top = splat(IMPOSSIBLE)
    for state in range(1, len(odds)):
        pull = where(before == state, left, 0) + where(after == state, right, 0)
        pulled = load(odds, state * LANES) + pull - neutral
        store(odds, state * LANES, pulled)
        top = maximum(top, pulled)
    return top


@compiled
def draw_pins(start: int, stop: int, t: Floats, evidence: Evidence, chain: StateChain) -> None:
    """Draw the z of each segment's last site given its neighbours."""
    (W, offsets), (beta, sites, streams, z, pins, firsts) = evidence, chain
    odds = np.empty((len(W) + 1, LANES), np.float32)
    for block in range(start, stop):
        at = ((block + 1) * sites.shape[2] - 1) * LANES
        _log_odds(t, W, offsets, sites, at, odds)
        before, after = load(z, at - LANES), load(firsts, block * LANES + 1)
        top = maximum(_count_neighbours(odds, beta, sites, at, before, after), 0)
        for state in range(len(odds)):
            store(odds, state * LANES, exp(load(odds, state * LANES) - top))
        picked = _pick(odds, 0, len(odds), uniform(streams, block))
        store(z, at, picked)
        store(pins, block * LANES + 1, where(_flag(sites, LINKED_AFTER, at) > 0, picked, -1))


@compiled
def add_conditionals(
    start: int,
    stop: int,
    t: Floats,
    evidence: Evidence,
    chain: StateChain,
    labels: NDArray[np.intp],
    sums: Floats,
) -> None:
    """Add each SNP's distribution of z, given its neighbours, to running sums.

    Row `labels[k]` sums P(z = k + 1). Row K is the log of the sum of P(z = 0), which can be far
    below the smallest float. Row K + 1 sums the log odds of the best outlier state.
    """
    (W, offsets), (beta, sites, _, z, pins, firsts) = evidence, chain
    length, K, width = sites.shape[2], len(W), t.shape[1]
    odds = np.empty((K + 1, LANES), np.float32)
    for block in range(start, stop):
        for site in range(length):
            at = (block * length + site) * LANES
            before = load(z, at - LANES) if site else load(pins, block * LANES)
            after = load(z, at + LANES) if site < length - 1 else load(firsts, block * LANES + 1)
            _log_odds(t, W, offsets, sites, at, odds)
            best = _count_neighbours(odds, beta, sites, at, before, after)
            top, norm = maximum(best, 0), splat(0)
            for state in range(K + 1):
                weight = exp(load(odds, state * LANES) - top)
                store(odds, state * LANES, weight)
                norm += weight
            for k in range(K):
                place = labels[k] * width + at
                store(sums, place, load(sums, place) + load(odds, (k + 1) * LANES) / norm)
            old, new = load(sums, K * width + at), 0 - top - log(norm)
            larger = maximum(old, new)
            store(sums, K * width + at, larger + log(exp(old - larger) + exp(new - larger)))
            place = (K + 1) * width + at
            store(sums, place, load(sums, place) + maximum(best, -1e6))


@compiled
def draw_loadings(
    start: int,
    stop: int,
    t: Floats,
    law: LoadingLaw,
    chain: StateChain,
    V: Floats,
    inflated: NDArray[np.float64],
) -> None:
    """Draw V given z; `inflated[block, k]` gets the sum of V[k]^2 over the SNPs with z = k + 1."""
    (to_mean, to_noise, S, gain, gain_sd), (_, sites, streams, z, _, _) = law, chain
    length, K, width = sites.shape[2], len(t), t.shape[1]
    mean, noise = np.empty((K, LANES), np.float32), np.empty((K, LANES), np.float32)
    kick, squares = np.empty((K, LANES), np.float32), np.empty((K, LANES), np.float32)
    for block in range(start, stop):
        squares[:] = 0
        for at in range(block * length * LANES, (block + 1) * length * LANES, LANES):
            state, extra = load(z, at), normal(streams, block)
            for k in range(K):
                m = _dot(to_mean, k, t, at, width)
                store(mean, k * LANES, m)
                store(kick, k * LANES, where(state == k + 1, gain[k] * m + gain_sd[k] * extra, 0))
                store(noise, k * LANES, normal(streams, block))
            for k in range(K):
                v = load(mean, k * LANES) + _dot(to_noise, k, noise, 0, LANES)
                v = (v + _dot(S, k, kick, 0, LANES)) * _flag(sites, REAL, at)
                store(V, k * width + at, v)
                store(
                    squares, k * LANES, load(squares, k * LANES) + where(state == k + 1, v * v, 0)
                )
        for k in range(K):
            inflated[block, k] = total(load(squares, k * LANES))


@compiled
def second_moments(start: int, stop: int, values: Floats, out: NDArray[np.float64]) -> None:
    """Set `out[block]` to that block's share of `values @ values.T`."""
    K, width = values.shape
    size = width // len(out)
    for block in range(start, stop):
        for j in range(K):
            for k in range(j + 1):
                products = splat(0)
                for at in range(block * size, (block + 1) * size, LANES):
                    products += load(values, j * width + at) * load(values, k * width + at)
                out[block, j, k] = out[block, k, j] = total(products)
