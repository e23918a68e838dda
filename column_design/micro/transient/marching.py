"""March a layer of liquid along its path, with diffusion and reaction across it. Every transient theory rests on this.

With A the area passed, d the thickness, xi the depth over d and w the velocity over its mean,

    Q w(xi) dC/dA = (D/d) d2C/dxi2 + d r.

The variable of the march is sqrt(A), and the grid grows with the penetration depth. So the singular start, with its
infinite flux, is a steady profile on that grid. The finite volumes move with it, and the liquid that their faces sweep
is differenced by the same formula (BDF2) as their contents, which keeps every balance to round-off.

BDF2 overshoots where a reagent runs out within a step, and an equilibrium then has no solution. Such a step is taken
again by Euler's formula, which cannot overshoot.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array, put_rows, take_rows
from column_design.micro.flux import States
from column_design.micro.kernels import network_step, single_step
from column_design.micro.kernels.single_reaction import single_reaction
from column_design.micro.kernels.step import Step
from column_design.micro.transient.grid import LayerGrid, moving_grids
from column_design.numerics import bdf2
from column_design.properties.reactions.network import Network

_LEANING = 0.45  # of the smaller volume: what a face may sweep from behind under BDF2, beyond what diffuses
_MOST_BEND = 0.2  # of a concentration
_OVERDRAWN = 1e-3  # of a reagent's level


@dataclass(frozen=True)
class LayerPath:
    """n layers, each followed through the same m steps."""

    stations: Array  # (m + 1,) sqrt(A/A_total), from 0 to 1
    conditions: Sequence[States]  # at each station; `bulk` is the feed in all, and the thickness is finite
    flow_per_area: Array  # (n,) Q/A_total
    parabolic: bool  # w = 1.5 (1 - xi^2), or 1
    steepness: Array  # (n,) see `grid.steepness`
    bulk_rate: Array | None = None  # (n, R) r - r_bulk then stands for r, so that the feed itself does not change
    family: int = 1  # so many layers in a row are all but the same, as for finite differences


@dataclass(frozen=True)
class Marched:
    """What happened along each path. Amounts are flows per unit of the whole path's area."""

    uptake: Array  # (n, m, S) in each step
    reacted: Array  # (n, m, R) in each step; 0 for instantaneous reactions
    exposure: Array  # (n, m, S) the integral of the surface's concentration over A/A_total in each step
    flux: Array  # (n, m, S) at the end of each step
    surface: Array  # (n, m, S) at the end of each step
    depth: Array  # (n, cells + 1) at the last station
    concentration: Array  # (n, cells + 1, S) at the last station
    mixing_cup: Array  # (n, S) at the last station
    failed: Array  # (n,) bool


@dataclass(frozen=True)
class _Layer:
    """The liquid at a station, and what the step that ended there changed."""

    grid: LayerGrid
    content: Array  # (n, cells + 1, S) each node's part of the mixing cup
    gained: Array  # (n, cells + 1, S)
    swept: Array  # (n, cells) the part of the flow that each face passed over

    def step(
        self, network: Network, path: LayerPath, states: States, grid: LayerGrid, carry: float, span: float
    ) -> Step:
        """The next step, on to `grid`. With no carry it is Euler's, and keeps every concentration positive."""
        pace, thickness = (path.flow_per_area / span)[:, None], states.layer_thickness[:, None]
        spacing, held = grid.spacing * thickness, pace * grid.share
        sweep = pace * (grid.passed - self.grid.passed - carry * self.swept)
        limit = states.diffusivity.min(axis=1, keepdims=True) / spacing
        if carry:
            limit += _LEANING * np.minimum(held[:, 1:], held[:, :-1])
        history = self.content + carry * self.gained if carry else _without_debts(network, self.content)
        storage = _storage(held, sweep, limit)
        # A feed that is followed as it reacts may do so far faster than anything after it, and is no reference.
        bulk_rate = np.zeros(states.rate_constant.shape) if path.bulk_rate is None else path.bulk_rate
        volume, relative = grid.width * thickness, path.bulk_rate is not None
        return Step(spacing, volume, storage, pace[..., None] * history, True, relative, not carry, bulk_rate)

    def advanced(self, grid: LayerGrid, concentration: Array) -> "_Layer":
        content = grid.share[..., None] * concentration
        return _Layer(grid, content, content - self.content, grid.passed - self.grid.passed)


def march(network: Network, path: LayerPath, cells: int, tolerance: float) -> Marched:
    """One fixed discretisation, of second order as cells and steps are doubled together.

    Each step is iterated until about `tolerance` of its flux is left as error.
    """
    solve_step = network_step.solve_step if single_reaction(network) is None else single_step.solve_step
    feed = path.conditions[0].bulk
    count, species = feed.shape
    shared = _shared_reagents(network)
    grids = moving_grids(
        network, path.stations, path.conditions, path.flow_per_area, path.parabolic, cells, path.steepness
    )
    grid = next(grids)
    concentration = start = np.repeat(feed[:, None], cells + 1, axis=1)
    content = grid.share[..., None] * concentration
    layer = _Layer(grid, content, np.zeros_like(content), np.zeros_like(grid.passed))
    amounts, failed, records = 0.0, np.zeros(count, dtype=bool), []
    trail: list[Array] = []
    schedule = zip(path.conditions[1:], *bdf2.coefficients(path.stations), np.diff(path.stations**2), strict=True)
    with np.errstate(all="ignore"):
        for states, carry, span, area in schedule:
            grid = next(grids) if carry else grid
            step = layer.step(network, path, states, grid, carry, span)
            solution = solve_step(network, states, replace(step, family=path.family), start, tolerance**0.5)
            unsound = ~solution.converged | _overdrawn(solution.concentration, feed, shared)
            retried = np.flatnonzero(unsound & ~failed & (carry > 0))
            if retried.size:
                euler = take_rows(layer.step(network, path, states, grid, 0.0, area), retried)
                again = solve_step(network, take_rows(states, retried), euler, concentration[retried], tolerance**0.5)
                put_rows(solution, retried, again)
            failed |= ~solution.converged
            trail = [*trail[-2:], solution.concentration]
            start = _extrapolated(trail)
            concentration, layer = solution.concentration, layer.advanced(grid, solution.concentration)
            if solve_step is network_step.solve_step:
                layer.content[failed] = np.nan  # which that solver passes over
            values = np.concatenate([solution.interface, concentration[:, 0], solution.excess_rate], axis=1)
            amounts = carry * amounts + span * values
            amounts[retried] = area * values[retried]
            records.append((values, amounts))
    values, integrals = (np.stack(column, axis=1) for column in zip(*records, strict=True))
    uptake, exposure, reacted = np.split(integrals, [species, 2 * species], axis=2)
    flux, surface, _ = np.split(values, [species, 2 * species], axis=2)
    depth = grid.depth * path.conditions[-1].layer_thickness[:, None]
    return Marched(uptake, reacted, exposure, flux, surface, depth, concentration, layer.content.sum(axis=1), failed)


def _extrapolated(trail: list[Array]) -> Array:
    """The next of up to three profiles, by a parabola; by a line where that would bend too far, as at a front."""
    if len(trail) == 1:
        return trail[0]
    rise = trail[-1] - trail[-2]
    if len(trail) == 2:
        return trail[-1] + rise
    bend = rise - trail[-2] + trail[-3]
    return trail[-1] + rise + bend * (np.abs(bend) < _MOST_BEND * trail[-1])


def _shared_reagents(network: Network) -> Array:
    """The reagents for which reactions compete, one of them irreversible."""
    consumed = network.stoichiometry < 0
    return np.flatnonzero(consumed[~network.reversible].any(axis=0) & (consumed.sum(axis=0) > 1) & ~network.volatile)


def _overdrawn(concentration: Array, feed: Array, reagents: Array) -> Array | bool:
    """Whether a shared reagent is negative: one reaction would then run backwards to pay for the other."""
    if not reagents.size:
        return False
    profiles = concentration[..., reagents]
    return (profiles.min(axis=1) < -_OVERDRAWN * (profiles.max(axis=1) + feed[:, reagents])).any(axis=1)


def _without_debts(network: Network, content: Array) -> Array:
    """Where an earlier step left a species negative, the other nodes make that up, or failing them an equilibrium."""
    if not (content < 0).any():
        return content
    equilibria = network.stoichiometry[network.equilibria.independent]
    for change in (*equilibria, *-equilibria):
        insolvent = (content.sum(axis=1, keepdims=True) < 0) & (change > 0)
        extent = np.where(insolvent, -content / change, 0.0).max(axis=2, keepdims=True, initial=0.0)
        content = content + extent * change
    positive = np.maximum(content, 0.0)
    share = content.sum(axis=1, keepdims=True) / positive.sum(axis=1, keepdims=True)
    return np.where(share > 0, positive * share, content)


def _storage(held: Array, sweep: Array, limit: Array) -> Array:
    """Coefficients of a node and its neighbours: its content, less what its faces sweep in.

    A face sweeps the mean of its two nodes. Where it outruns diffusion it leans to the node that it moves towards, so
    that it takes no more than `limit` from the other.
    """
    behind = np.minimum(np.minimum(0.5 * sweep, limit), sweep + limit)
    ahead = sweep - behind
    storage = np.zeros((3, *held.shape))
    storage[0, :, 1:], storage[1], storage[2, :, :-1] = behind, held, -ahead
    storage[1, :, 1:] += ahead
    storage[1, :, :-1] -= behind
    return storage.transpose(1, 2, 0)
