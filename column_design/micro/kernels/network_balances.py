"""The finite-volume balances of a network for one state, and Newton's step on them. All of it is compiled.

A bound species' correction is relative, c w, and w follows from the corrections x of the basis by mass action. A free
species is its own component, and its correction is x itself. Either way

    correction = scale * (x @ components + defect),

where `scale` is c or 1, and `defect` is the logarithm by which a bound species now misses its equilibrium.
The indices are s for a species, r for a reaction, k and other for components, and j for a node or the face after it.
"""

import math
from typing import NamedTuple

import numpy as np

from column_design.arrays import Array
from column_design.micro.flux import TINY
from column_design.micro.kernels.network_layout import ComponentLayout, RateTable
from column_design.numerics.elimination import empty_blocks, row_start, solve_blocks, subtract_row
from column_design.properties.reactions.kinetics import power

ABSENT = 1e-70  # a concentration below this counts as nothing. A bound species needs a logarithm, and stays above TINY
EPSILON = 1e-15  # relative rounding
_NASCENT = 1e-6  # of a gas: the size of a component that is absent, and may be about to be made from it
_NO_RESISTANCE = 1e60  # an infinite gas conductance, over that of the first cell
_STIRRED = 1e-30  # what rounding makes of an absent species, over the least gas
_DRIFT, _CARRIED, _NEAR, _FAR = range(4)


class StepBatch(NamedTuple):
    """A `Step` and its n states, as the arrays that the kernel reads."""

    closed: bool
    deepest: float
    spacing: Array  # (n, m-1)
    volume: Array  # (n, m)
    storage: Array  # (n, m, 3)
    history: Array  # (n, m, S)
    diffusivity: Array  # (n, S)
    saturation: Array  # (n, S)
    conductance: Array  # (n, S)
    log_formation: Array  # (n, S)
    bulk_change: Array  # (n, S) r_bulk @ stoichiometry, where that is taken off
    constant: Array  # (n, R', m) times the node's volume
    equilibrium_constant: Array  # (n, R')


class StepBalances(NamedTuple):
    """The coefficients on m nodes."""

    closed: bool  # else the last node keeps its values
    link: Array  # (S, m-1) diffusivity over spacing
    saturation: Array  # (S,)
    conductance: Array  # (S,) finite
    log_formation: Array  # (S,)
    constant: Array  # (T, m) each term's rate constant times the node's volume, negative for a reverse rate
    offset: Array  # (S, m) what each node loses whatever its concentrations
    storage: Array  # (m, 3)
    carried: Array  # (S,) the largest concentration that `offset` alone would keep up
    stirred: float  # what rounding may make of an absent species; far below any trace of gas
    deepest: float  # how far below zero a true solution may lie, as a fraction of the species' largest value


class StepJacobian(NamedTuple):
    """The balances near some concentrations, which are not negative."""

    concentration: Array  # (S, m)
    largest: Array  # (S,)
    rates: Array  # (R', m) times the node's volume
    slopes: Array  # (R', S, m) of those rates
    migration: Array  # (4, S, m-1), or empty


def balances_of(terms: Array, batch: StepBatch, state: int) -> StepBalances:
    _, nodes, species = batch.history.shape
    link, offset = np.zeros((species, nodes - 1)), np.zeros((species, nodes))
    conductance, carried, least = np.zeros(species), np.zeros(species), math.inf
    for s in range(species):
        for j in range(nodes - 1):
            link[s, j] = batch.diffusivity[state, s] / batch.spacing[state, j]
        for j in range(nodes):
            offset[s, j] = batch.volume[state, j] * batch.bulk_change[state, s] - batch.history[state, j, s]
            holding = link[s, min(j, nodes - 2)] + batch.storage[state, j, 1]
            carried[s] = max(carried[s], abs(offset[s, j] / holding))
        conductance[s] = min(batch.conductance[state, s], _NO_RESISTANCE * link[s, 0])
        least = min(least, batch.saturation[state, s]) if batch.saturation[state, s] > 0 else least
    constant = np.zeros((len(terms), nodes))
    for term in range(len(terms)):
        r = terms[term, 0]
        factor = 1.0 if term == r else -1 / batch.equilibrium_constant[state, r]
        for j in range(nodes):
            constant[term, j] = factor * batch.constant[state, r, j]
    return StepBalances(
        batch.closed,
        link,
        batch.saturation[state],
        conductance,
        batch.log_formation[state],
        constant,
        offset,
        batch.storage[state],
        carried,
        _STIRRED * least if least < math.inf else 0.0,
        batch.deepest,
    )


def linearise(law: RateTable, charge: Array, link: Array, constant: Array, concentration: Array) -> StepJacobian:
    species, nodes = concentration.shape
    largest = np.zeros(species)
    for s in range(species):
        for j in range(nodes):
            largest[s] = max(largest[s], concentration[s, j])
    rates, slopes = np.zeros((len(law.involved), nodes)), np.zeros((len(law.involved), species, nodes))
    values, partial, product = np.empty((len(law.orders), nodes)), np.empty((len(law.orders), nodes)), np.empty(nodes)
    for term in range(len(law.terms)):
        r, first, last = law.terms[term, 0], law.terms[term, 1], law.terms[term, 2]
        for j in range(nodes):
            product[j] = constant[term, j]
        for f in range(first, last):
            held, order, consumed = concentration[law.factors[f, 0]], law.orders[f], law.factors[f, 1]
            for j in range(nodes):
                values[f, j], slope = power(held[j], order, consumed)
                partial[f, j], product[j] = product[j] * slope, product[j] * values[f, j]
        for j in range(nodes):
            rates[r, j], product[j] = rates[r, j] + product[j], 1.0
        for f in range(last - 1, first - 1, -1):
            by_factor = slopes[r, law.factors[f, 0]]
            for j in range(nodes):
                by_factor[j], product[j] = by_factor[j] + partial[f, j] * product[j], product[j] * values[f, j]
    return StepJacobian(concentration, largest, rates, slopes, _migration(charge, link, concentration))


def _migration(charge: Array, link: Array, concentration: Array) -> Array:
    """The drift of ions in the field that stops any net current (Nernst and Planck); empty if they diffuse alike.

    Across a face, the flux of an ion gains link z c f, where f = sum z (D - D0) dc / sum z^2 D c is the fall in
    potential, in units of RT/F, and c is the mean of the two nodes. D0 is the ions' mean diffusivity. It does nothing
    in a neutral liquid, but makes any net charge diffuse away, without which a steady state would not be unique.

    DRIFT is the flux's derivative in the ion's own concentration, on either side. Its other derivatives are the outer
    product of CARRIED with NEAR or FAR.
    """
    species, faces = link.shape
    ions, usual, dragged = 0, 0.0, False
    for s in range(species):
        if charge[s]:
            ions += 1
            dragged |= ions > 1 and link[s, 0] != usual
            usual += (link[s, 0] - usual) / ions
    migration = np.zeros((4, species if dragged else 0, faces))
    for j in range(faces if dragged else 0):
        conductivity = fall = 0.0
        for s in range(species):
            if charge[s]:
                conductivity += charge[s] ** 2 * link[s, 0] * (concentration[s, j] + concentration[s, j + 1] + 2 * TINY)
                fall += charge[s] * (link[s, 0] - usual) * (concentration[s, j + 1] - concentration[s, j])
        resistivity = 1 / conductivity
        half = fall * resistivity
        for s in range(species):
            if charge[s]:
                mobility, pull = link[s, j] * charge[s], charge[s] * (link[s, 0] - usual)
                migration[_DRIFT, s, j] = mobility * half
                migration[_CARRIED, s, j] = mobility * (concentration[s, j] + concentration[s, j + 1]) * resistivity
                migration[_NEAR, s, j] = -pull - charge[s] ** 2 * link[s, 0] * half
                migration[_FAR, s, j] = pull - charge[s] ** 2 * link[s, 0] * half
    return migration


def liquid_loss(law: RateTable, balances: StepBalances, linear: StepJacobian, correction: Array) -> tuple[Array, Array]:
    """(S, m) what each node loses, other than to the gas; and (R', m) each reaction's rate times the node's volume.

    The correction is kept apart from the concentrations, so that it makes up for their rounding.
    """
    current, migration, storage = linear.concentration, linear.migration, balances.storage
    species, nodes = current.shape
    loss, rates, field = balances.offset.copy(), linear.rates.copy(), np.zeros(nodes)
    for r in range(len(rates)):
        for s in range(species):
            for j in range(nodes if law.involved[r, s] else 0):
                rates[r, j] += linear.slopes[r, s, j] * correction[s, j]
        for s in range(species):
            for j in range(nodes if law.stoichiometry[r, s] else 0):
                loss[s, j] -= law.stoichiometry[r, s] * rates[r, j]
    for s in range(migration.shape[1]):
        for j in range(nodes - 1):
            field[j] += migration[_NEAR, s, j] * correction[s, j] + migration[_FAR, s, j] * correction[s, j + 1]
    for s in range(species):
        inflow = behind = 0.0
        for j in range(nodes):
            here, outflow = current[s, j] + correction[s, j], 0.0
            stored = storage[j, 0] * behind + storage[j, 1] * here
            if j < nodes - 1:
                ahead = current[s, j + 1] + correction[s, j + 1]
                stored += storage[j, 2] * ahead
                fall = (current[s, j] - current[s, j + 1]) + (correction[s, j] - correction[s, j + 1])
                outflow = balances.link[s, j] * fall
                if migration.size:
                    outflow += migration[_DRIFT, s, j] * (here + ahead) + migration[_CARRIED, s, j] * field[j]
            loss[s, j] = loss[s, j] + stored + outflow - inflow
            inflow, behind = outflow, here
    return loss, rates


def gas_flux(balances: StepBalances, s: int, surface: float, correction: float) -> float:
    return balances.conductance[s] * (balances.saturation[s] - surface - correction)


def newton_step(
    law: RateTable, layout: ComponentLayout, balances: StepBalances, linear: StepJacobian
) -> tuple[Array, Array]:
    """The corrections (S, m), and the same in units of `scale`."""
    current, components = linear.concentration, layout.components
    species, nodes = current.shape
    unknown = nodes if balances.closed else nodes - 1
    relative, scale = _defect(layout, balances.log_formation, current, unknown), current.copy()
    correction = np.zeros((species, nodes))
    for s in range(species):
        for j in range(nodes):
            scale[s, j] = current[s, j] if layout.bound[s] else 1.0
            correction[s, j] = scale[s, j] * relative[s, j]
    loss, _ = liquid_loss(law, balances, linear, correction)
    for s in range(species):
        loss[s, 0] -= gas_flux(balances, s, current[s, 0], correction[s, 0])
    weights = _row_weights(law, layout, balances, linear)

    for group in range(len(layout.groups) - 1):
        first, size = layout.groups[group], layout.groups[group + 1] - layout.groups[group]
        own, weight = components[first : first + size], weights[first : first + size]
        blocks, right = empty_blocks(nodes, size), np.zeros((nodes, size))
        _add_transport(blocks, right, own, weight, balances, linear.migration, scale, loss)
        _add_reactions(blocks, own, weight, layout.yields[first : first + size], law.involved, linear.slopes, scale)
        if linear.migration.size:
            _add_migration(blocks, own, weight, linear.migration, scale)
        for k in range(size):
            s, row = layout.basis[first + k], row_start(size, k)
            # A gas side of no resistance would swamp each row that is eliminated by its own.
            swamping = 1 + 1e-3 * balances.conductance[s] / balances.link[s, 0] * current[s, 0] * weight[k]
            right[0, k] /= swamping
            for column in range(row, row + 3 * size):
                blocks[0, column] /= swamping
            # Where one species outweighs two components beyond rounding, this keeps the block from being singular.
            for j in range(unknown):
                blocks[j, row + size + k] *= 1 + EPSILON
        solve_blocks(blocks, right[:unknown])
        for k in range(size):
            for s in range(species):
                for j in range(unknown if own[k, s] else 0):
                    relative[s, j] += own[k, s] * right[j, k]
        if first + size < len(components):
            _pass_on(loss, right[:unknown], own, law, linear.slopes, scale)
    for s in range(species):
        for j in range(nodes):
            correction[s, j] = scale[s, j] * relative[s, j]
    return correction, relative


def _defect(layout: ComponentLayout, log_formation: Array, current: Array, nodes: int) -> Array:
    defect = np.zeros(current.shape)
    for s in range(len(current)):
        for j in range(nodes if layout.bound[s] else 0):
            defect[s, j] = log_formation[s] - math.log(current[s, j])
    logarithms = defect.copy()
    for k in range(len(layout.basis)):
        for s in range(len(current)):
            for j in range(nodes if layout.components[k, s] else 0):
                defect[s, j] -= layout.components[k, s] * logarithms[layout.basis[k], j]
    return defect


def _row_weights(law: RateTable, layout: ComponentLayout, balances: StepBalances, linear: StepJacobian) -> Array:
    """(K,) one over each component's size, so that pivoting never mixes a large component into a trace."""
    species, nodes = linear.concentration.shape
    weights, turnover, made = np.zeros(len(layout.basis)), np.zeros(nodes), 0.0
    for s in range(species):
        held = linear.largest[s] + balances.saturation[s]
        made = max(made, _NASCENT * held if balances.conductance[s] > 0 else 0.0)
        for k in range(len(weights)):
            weights[k] += (held + balances.carried[s]) * abs(layout.components[k, s])
    for r in range(len(linear.rates)):  # a short-lived intermediate is as large as what passes through it
        most = 0.0
        for s in range(species):
            for j in range(nodes - 1 if law.involved[r, s] else 0):
                turnover[j] += abs(linear.slopes[r, s, j]) * linear.concentration[s, j]
        for j in range(nodes - 1):
            most, turnover[j] = max(most, turnover[j] / balances.link[0, j]), 0.0
        for k in range(len(weights)):
            weights[k] += most * abs(layout.yields[k, r])
    for k in range(len(weights)):
        nascent = made if layout.makeable[k] and weights[k] < ABSENT else 0.0
        weights[k] = 1 / (weights[k] + TINY + balances.stirred + nascent)
    return weights


def _add_transport(
    blocks: Array,
    right: Array,
    components: Array,
    weights: Array,
    balances: StepBalances,
    migration: Array,
    scale: Array,
    loss: Array,
) -> None:
    """The right-hand sides, and each species' derivatives in its own values at the node and on either side."""
    nodes, size = right.shape
    bands, storage = np.zeros((nodes, 3)), balances.storage
    for s in range(len(scale)):
        known = False
        for k in range(size):
            if not components[k, s]:
                continue
            if not known:
                known, own = True, balances.conductance[s]
                for j in range(nodes - 1):
                    drift = migration[_DRIFT, s, j] if migration.size else 0.0
                    near, far = drift + balances.link[s, j], drift - balances.link[s, j]  # the face's flux, by each
                    bands[j, 1] = (own + near + storage[j, 1]) * scale[s, j]
                    bands[j, 2] = (far + storage[j, 2]) * scale[s, j + 1]
                    bands[j + 1, 0], own = (storage[j + 1, 0] - near) * scale[s, j], -far
                bands[nodes - 1, 1] = (own + storage[nodes - 1, 1]) * scale[s, nodes - 1]
            for j in range(nodes):
                right[j, k] -= weights[k] * components[k, s] * loss[s, j]
            for other in range(size):
                pair, column = weights[k] * components[k, s] * components[other, s], row_start(size, k) + other
                for j in range(nodes if pair else 0):
                    for side in range(3):
                        blocks[j, np.uintp(column + side * size)] += pair * bands[j, side]


def _add_reactions(
    blocks: Array, components: Array, weights: Array, yields: Array, involved: Array, slopes: Array, scale: Array
) -> None:
    nodes, size = len(blocks), len(components)
    for r in range(len(slopes)):
        felt = False
        for k in range(size):
            felt |= yields[k, r] != 0
        for s in range(len(scale) if felt else 0):
            for other in range(size if involved[r, s] else 0):
                for k in range(size if components[other, s] else 0):
                    pair, column = weights[k] * yields[k, r] * components[other, s], row_start(size, k) + size + other
                    for j in range(nodes if pair else 0):
                        blocks[j, np.uintp(column)] -= pair * slopes[r, s, j] * scale[s, j]


def _pass_on(loss: Array, solved: Array, components: Array, law: RateTable, slopes: Array, scale: Array) -> None:
    """What one group's corrections change, through the rates, in the losses of the groups that follow."""
    nodes, size = solved.shape
    for k in range(size):
        for s in range(len(scale)):
            for r in range(len(slopes) if components[k, s] else 0):
                for other in range(len(scale) if law.involved[r, s] else 0):
                    pair = law.stoichiometry[r, other] * components[k, s]
                    for j in range(nodes if pair else 0):
                        loss[other, j] -= pair * slopes[r, s, j] * scale[s, j] * solved[j, k]


def _add_migration(blocks: Array, components: Array, weights: Array, migration: Array, scale: Array) -> None:
    nodes, size = len(blocks), len(components)
    carried, by_sides = np.zeros((nodes, size)), np.zeros((nodes, 2 * size + 7))
    for k in range(size):
        for s in range(len(scale)):
            for j in range(nodes - 1 if components[k, s] else 0):
                carried[j, k] += weights[k] * components[k, s] * migration[_CARRIED, s, j]
                by_sides[j, k] += components[k, s] * migration[_NEAR, s, j] * scale[s, j]
                by_sides[j, size + k] += components[k, s] * migration[_FAR, s, j] * scale[s, j + 1]
    band, faces = blocks.reshape(-1), by_sides.reshape(-1)
    for j in range(nodes - 1):
        for k in range(size):
            if carried[j, k]:
                row, face = j * blocks.shape[1] + row_start(size, k), j * by_sides.shape[1]
                subtract_row(band, row + size, faces, face, 2 * size, -carried[j, k])
                subtract_row(band, row + blocks.shape[1], faces, face, 2 * size, carried[j, k])
