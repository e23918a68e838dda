"""The equations of a `Step` for any network, by Newton's method.

A state on which that fails is led to its answer by steps in a pseudo-time.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from column_design.arrays import Array, put_rows, take_rows
from column_design.micro.flux import States
from column_design.micro.kernels.network_balances import EPSILON, StepBatch
from column_design.micro.kernels.network_layout import layout, rate_table
from column_design.micro.kernels.network_newton import solve_each
from column_design.micro.kernels.step import Step, StepSolution
from column_design.numerics.compiled import packed
from column_design.properties.reactions.kinetics import USED_UP
from column_design.properties.reactions.network import Network

_ITERATIONS = 40
_ONE_WAY = 1e10  # an irreversible instantaneous reaction's rate, over that of diffusion across a cell
_SHALLOW = 0.01  # of a species' largest value: how far below zero a steady film may hold it
_RELAXATIONS = 240  # a reaction that feeds itself ignites node by node, in a few steps for each
_LEAST_STEP = 1e-20
_LONGER, _SHORTER = 5.0, 0.1  # factors on the pseudo-step
_STEADY = 100.0  # times of diffusion across the grid, beyond which a pseudo-step is as good as infinite
_ON_THE_WAY = 1e-3  # the tolerance until then

_Newton = Callable[[StepBatch, Array, Array, int, int], tuple[Array, Array, Array]]


def solve_step(network: Network, states: States, step: Step, start: Array, tolerance: float) -> StepSolution:
    """Solve from the concentrations `start`, until a correction is below `tolerance`; its square is then left."""
    with np.errstate(all="ignore"):
        bulk_rate = step.reference_rate(network, states)
        concentration = packed(np.where(np.isfinite(start), start, states.bulk[:, None]))
        if not step.closed:
            concentration[:, -1] = states.bulk
        components, roles, formation = layout(network, concentration)
        newton = partial(solve_each, rate_table(network), components, roles)
        batch = _batch(network, states, step, formation, bulk_rate)
        interface, rates, converged = newton(
            batch, concentration, np.full(len(start), tolerance), _ITERATIONS, step.family
        )
        solution = StepSolution(concentration, interface, rates, converged > 0)
        if step.last_resort and not solution.converged.all():
            _relax(newton, batch, solution, tolerance)
        excess_rate = -bulk_rate * step.volume.sum(axis=1, keepdims=True)
        excess_rate[:, network.rated] += rates
        excess_rate[:, network.instantaneous] = 0.0
    return StepSolution(concentration, interface, excess_rate, solution.converged)


def _batch(network: Network, states: States, step: Step, formation: Array, bulk_rate: Array) -> StepBatch:
    constant = states.rate_constant[..., None] * step.volume[:, None]
    if len(network.one_way):
        constant[:, network.one_way] = _one_way_constants(network, states, step)
    arrays = (
        step.spacing,
        step.volume,
        np.zeros((*step.volume.shape, 3)) if step.storage is None else step.storage,
        np.zeros((*step.volume.shape, len(network.species))) if step.history is None else step.history,
        states.diffusivity,
        states.saturation,
        states.gas_conductance,
        np.log(states.equilibrium_constant[:, network.equilibria.independent]) @ formation,
        bulk_rate @ network.stoichiometry if step.relative else np.zeros(states.bulk.shape),
        constant[:, network.rated],
        states.equilibrium_constant[:, network.rated],
    )
    deepest = _SHALLOW if step.storage is None and not step.relative else np.inf
    return StepBatch(bool(step.closed), deepest, *map(packed, arrays))


def _one_way_constants(network: Network, states: States, step: Step) -> Array:
    """Rate constants times volumes so large that even the scarcest reactant is gone within a cell."""
    reactants = network.stoichiometry[network.one_way] < 0
    supply = (states.bulk + states.saturation)[:, reactants.any(axis=0)]
    plenty = supply.max(axis=1, keepdims=True) + USED_UP
    scarcest = np.where(supply > 0, supply, plenty).min(axis=1, keepdims=True) + EPSILON * plenty
    return (
        _ONE_WAY
        * _node_conductance(states.diffusivity, step.spacing)[:, None]
        * (scarcest ** (1 - reactants.sum(axis=1)))[..., None]
    )


def _relax(newton: _Newton, batch: StepBatch, solution: StepSolution, tolerance: float) -> None:
    """Solve (c - c_before) G/pseudo_step = the balances, with G a node's diffusive conductance, as the step grows.

    It grows after each step that converges and shrinks after each that does not, and the last is infinite. The gas is
    held back in proportion, or the surface would not wait. The rows of `solution` that failed are mended in place.
    """
    conductance, current = _node_conductance(batch.diffusivity, batch.spacing), solution.concentration.copy()
    longest = _STEADY * current.shape[1] ** 2 * conductance.max(axis=1) / conductance.min(axis=1)
    pseudo_step = np.ones(len(current))
    sound = np.isfinite(current + batch.history + (batch.saturation + batch.bulk_change)[:, None]).all(axis=(1, 2))
    for _ in range(_RELAXATIONS):
        if not len(rows := np.flatnonzero(sound & ~solution.converged & (pseudo_step > _LEAST_STEP))):
            break
        last, trial = pseudo_step[rows] > longest[rows], current[rows]
        mass = np.where(last, 0.0, 1 / pseudo_step[rows])[:, None, None] * conductance[rows, :, None]
        part = StepBatch(batch.closed, batch.deepest, *(values[rows] for values in batch[2:]))
        part.storage[..., 1:2] += mass
        part.history[...] += mass * trial
        np.minimum(part.conductance, conductance[rows, :1] ** 2 / mass[:, 0], out=part.conductance)
        interface, rates, converged = newton(part, trial, np.where(last, tolerance, _ON_THE_WAY), _ITERATIONS // 2, 1)
        current[rows], done = trial, last & (converged > 0)
        pseudo_step[rows] *= np.where(converged, _LONGER, _SHORTER)
        put_rows(solution, rows[done], take_rows(StepSolution(trial, interface, rates, done), done))


def _node_conductance(diffusivity: Array, spacing: Array) -> Array:
    return diffusivity.max(axis=1, keepdims=True) / np.hstack([spacing, spacing[:, -1:]])
