"""Newton's method on each state's balances in turn. All of it is compiled, and the indices are those of the balances.

It is kept among positive concentrations by limiting each species' correction on its own.
"""

import math

import numpy as np

from column_design.arrays import Array
from column_design.micro.flux import TINY
from column_design.micro.kernels.network_balances import (
    ABSENT,
    EPSILON,
    StepBalances,
    StepBatch,
    StepJacobian,
    balances_of,
    gas_flux,
    linearise,
    liquid_loss,
    newton_step,
)
from column_design.micro.kernels.network_layout import ComponentLayout, RateTable, SpeciesRoles
from column_design.numerics.compiled import kernel
from column_design.properties.reactions.kinetics import USED_UP
from column_design.properties.reactions.mass_action import settle

_FAR = 0.7  # a relative correction beyond which mass action is not linear
_AKIN = 0.1  # two starts that differ by less keep their ratio, when the first has been solved
_ROUGH = 0.1  # the last step in bringing such a node back to equilibrium
MOST_FALL = 0.01  # what one iteration leaves of a species that it would turn negative
_GROWTH = 10.0  # in one iteration, over the largest concentration: a strong acid's first step is far too long
_LEAST_SHARE = 1e-3  # of a correction's square, that it is taken to leave
_ZERO = 1e-20  # what rounding makes of a spent species
_NOISE, _LEAP = 1e-22, 1e6  # a correction that is rounding, over the richest species; and one that is an arrival
_OF_TURNOVER, _OF_CONTENT = 1e-5, 1e-8  # by which a closed layer's balance of a moiety may miss


@kernel
def solve_each(
    law: RateTable,
    layout: ComponentLayout,
    roles: SpeciesRoles,
    batch: StepBatch,
    concentration: Array,
    tolerance: Array,
    iterations: int,
    family: int,
) -> tuple[Array, Array, Array]:
    """The fluxes, the rated reactions' whole rates, and 1 for each state that converged, whose start it overwrites."""
    count, nodes, species = concentration.shape
    interface, rates, converged = np.zeros((count, species)), np.zeros((count, len(law.involved))), np.zeros(count)
    current, earlier_start = np.zeros((species, nodes)), np.zeros((species, nodes))
    for state in range(count):
        balances, follows = balances_of(law.terms, batch, state), state % family > 0 and converged[state - 1] > 0
        for s in range(species):
            for j in range(nodes):
                start, earlier = concentration[state, j, s], earlier_start[s, j]
                earlier_start[s, j] = start
                if follows:
                    start = concentration[state - 1, j, s] * (
                        start / earlier if abs(start - earlier) < _AKIN * earlier else 1.0
                    )
                current[s, j] = max(abs(start), TINY) if roles.bound[s] else max(start, 0.0)
        for _ in range(iterations):
            linear = linearise(law, layout.charge, balances.link, balances.constant, current)
            correction, relative = newton_step(law, layout, balances, linear)
            size = _size(law.stoichiometry, roles, balances, linear, correction)
            if size < tolerance[state]:
                loss, reacted = liquid_loss(law, balances, linear, correction)
                flux = _interface_flux(layout, balances, current, correction, loss)
                open_or_free = not (balances.closed and roles.coupled.shape[1])
                if open_or_free or _conserves(law.stoichiometry, roles.moieties, balances.offset, reacted, loss, flux):
                    converged[state] = 1.0
                    _record(concentration[state], interface[state], rates[state], current, correction, flux, reacted)
            if converged[state] or math.isnan(size):
                break
            _limit(roles, balances, current, linear.largest, relative, correction)
    return interface, rates, converged


def _record(
    concentration: Array, interface: Array, rates: Array, current: Array, correction: Array, flux: Array, reacted: Array
) -> None:
    for j in range(len(concentration)):
        for s in range(len(current)):
            value = current[s, j] + correction[s, j]
            concentration[j, s], interface[s] = 0.0 if abs(value) < ABSENT else value, flux[s]
        for r in range(len(rates)):
            rates[r] += reacted[r, j]


def _limit(
    roles: SpeciesRoles, balances: StepBalances, current: Array, largest: Array, relative: Array, correction: Array
) -> None:
    """Correct the concentrations, keeping them positive and near their equilibria.

    A species that would turn negative falls by `MOST_FALL`, or more if it overshoots by more. A node whose bound
    species have moved too far for mass action to be linear is brought back to equilibrium with its new totals.
    """
    species, count, ceiling = len(current), roles.coupled.shape[1], TINY
    for s in range(species):
        ceiling = max(ceiling, _GROWTH * (largest[s] + balances.saturation[s]) if count else math.inf)
    formation, amounts, log_c = np.zeros(count), np.zeros(count), np.zeros(count)
    for j in range(current.shape[1]):
        far = False
        for s in range(species):
            before = current[s, j]
            limited = before + correction[s, j]
            if limited <= 0:
                limited = before * min(MOST_FALL, before / -correction[s, j]) if before else 0.0
            limited = max(limited, 0.1 * before) if roles.inhibits[s] else limited
            current[s, j] = max(min(limited, ceiling), TINY if roles.bound[s] else 0.0)
            far |= roles.bound[s] and abs(relative[s, j]) > _FAR and current[s, j] > ABSENT
        if far:
            place = 0
            for s in range(species):
                if roles.bound[s]:
                    formation[place], amounts[place] = balances.log_formation[s], current[s, j]
                    log_c[place] = math.log(current[s, j])
                    place += 1
            settle(roles.coupled, formation, amounts, log_c, _ROUGH)
            place = 0
            for s in range(species):
                if roles.bound[s]:
                    current[s, j] = math.exp(log_c[place]) + TINY
                    place += 1


def _size(
    stoichiometry: Array, roles: SpeciesRoles, balances: StepBalances, linear: StepJacobian, correction: Array
) -> float:
    """The largest correction, as a fraction of the species' largest concentration; nan if any is not finite."""
    current, largest = linear.concentration, linear.largest
    species, nodes = current.shape
    richest = first = second = curved = 0.0
    for s in range(species):
        richest = max(richest, largest[s])
    for s in range(species):
        rise = depth = size = 0.0
        for j in range(nodes):
            if not math.isfinite(correction[s, j]):
                return math.nan
            rise, depth = max(rise, correction[s, j]), max(depth, -correction[s, j] - current[s, j])
        # Rounding stirs an absent species without end, whereas one that is arriving leaps.
        whole = largest[s] + TINY
        if rise <= _LEAP * whole + balances.stirred:
            whole += ABSENT + (ABSENT if balances.saturation[s] > 0 else _NOISE * richest)
        if balances.deepest == math.inf and not roles.bound[s]:  # a species that is truly negative is as large as deep
            whole += depth
        for j in range(nodes):
            scale = current[s, j] + USED_UP if roles.abrupt[s] else whole
            change = abs(correction[s, j]) / scale
            if j == 0 and roles.bound[s]:  # where the gas strips the surface bare, an overshoot is left whole
                change = max(change, math.sqrt(max(-correction[s, j] - current[s, j], 0.0) / scale))
            if current[s, j] < _ZERO * scale and correction[s, j] < 0:
                # At zero the balances are linear in a species, so it has converged even if they hold it below. That
                # is a false root if the species breeds itself there, or inhibits a reaction.
                breeding = 0.0
                for r in range(len(stoichiometry)):
                    breeding += linear.slopes[r, s, j] * stoichiometry[r, s]
                shallow = -correction[s, j] < balances.deepest * (largest[s] + TINY)
                change = 0.0 if shallow and breeding <= 0 and not roles.inhibits[s] else change
            size = max(size, change)
        first, second = max(first, size), max(second, min(first, size))
        curved = curved if roles.linear[s] else max(curved, size)
    if curved == first or species == 1 or not len(stoichiometry):
        return first
    # What a correction to a linear species leaves is its product with another's, and not its square.
    return max(curved, math.sqrt(first * max(second, _LEAST_SHARE * first)))


def _interface_flux(
    layout: ComponentLayout, balances: StepBalances, current: Array, correction: Array, loss: Array
) -> Array:
    """That of a volatile species in the basis is read on the liquid side, which holds for any gas conductance."""
    species = len(current)
    outside = np.zeros(species)
    for s in range(species):
        outside[s] = gas_flux(balances, s, current[s, 0], correction[s, 0])
    for k in range(len(layout.basis)):
        outside[layout.basis[k]] = 0.0
    flux = outside.copy()
    for k in range(len(layout.basis)):
        for s in range(species):
            flux[layout.basis[k]] += layout.components[k, s] * (loss[s, 0] - outside[s])
    for s in range(species):
        flux[s] = flux[s] if balances.conductance[s] > 0 and abs(flux[s]) > ABSENT else 0.0
    return flux


def _conserves(stoichiometry: Array, moieties: Array, offset: Array, rates: Array, loss: Array, flux: Array) -> bool:
    """Whether a closed layer keeps each moiety. Rounding can lose a trace beside a major species."""
    species, nodes = loss.shape
    miss, allowed, most = np.zeros(species), np.zeros(species), 0.0
    for s in range(species):
        turnover, content, lost = abs(flux[s]), 0.0, 0.0
        for j in range(nodes):
            lost, content = lost + loss[s, j], content + abs(offset[s, j])
            for r in range(len(rates)):
                turnover += abs(rates[r, j] * stoichiometry[r, s])
        miss[s], allowed[s] = lost - flux[s], _OF_TURNOVER * turnover + _OF_CONTENT * content
        most = max(most, allowed[s])
    for moiety in range(len(moieties)):
        missed = slack = 0.0
        for s in range(species):
            missed += moieties[moiety, s] * miss[s]
            slack += moieties[moiety, s] * (allowed[s] + EPSILON * most + ABSENT)
        if not abs(missed) <= slack:
            return False
    return True
