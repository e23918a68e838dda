"""An equilibrium stage: what a gas and a liquid carry once they have come to rest with each other.

Each solute counts with all the forms from which it can come back, and the rest of the liquid's mass counts as water.
With z the share of each in the whole, K = y/x, and b the share that is vapour, x = z/(1 + b (K - 1)). Newton's method
finds each ln K, b, the temperature and the liquid's density, with b held at its bound where there is one phase only.
"""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.streams import TEMPERATURES, Streams
from column_design.properties.equilibrium import equilibrium_fraction
from correlations import water

MOST_VAPOUR = 1 - 1e-9
TRACE = 1e-18  # of the whole: an absent solute still has a K
INSOLUBLE = 1e15  # the carrier's K
HEAT_CAPACITY, LATENT_HEAT = 76.0, 41e3  # of a mole of water, roughly
STEPS, DIFFERENCE = 60, 1e-7
LAST_STEP = 1e-6  # it leaves its square, and its product with the error of the differences
LONGEST = 2.0, 15.0, 0.2  # of a step in ln K, in K, and in the logarithm of the density


@dataclass(frozen=True)
class Parted:
    """n pairs of phases at rest. Where that was not found, they carry nan."""

    carried: Array  # (n, m)
    absorbed: Array  # (n, S) mol/s that went into the liquid
    reacted: Array  # (n, R) mol/s
    heat: Array  # (n,) W added


class Flash:
    """Adiabatic, or at a `temperature`. `carrier` is the flow of inert gas. Each call starts from the last answer.

    With no `most_vapour`, a liquid only settles.
    """

    def __init__(
        self, streams: Streams, carrier: float = 0.0, temperature: float | None = None, most_vapour: float = MOST_VAPOUR
    ) -> None:
        self.most_vapour = most_vapour
        network = streams.problem.network
        self.streams, self.carrier, self.temperature = streams, carrier, temperature
        self._forms = np.array([network.forms[int(solute)] for solute in streams.solutes])
        self._masses = streams.problem.constants.molar_mass[streams.solutes]
        settling = (network.reversible & ~network.instantaneous)[:, None] * network.stoichiometry
        self._extents = np.linalg.pinv(settling @ network.components.T)
        self._near: Array | None = None  # concentrations, from which speciation starts
        self._last: tuple[bytes, Array, Parted] | None = None

    def __call__(self, carried: Array) -> Parted:
        if self._last and self._last[0] == carried.tobytes():
            return self._last[2]
        found = self._solved(carried, np.tile(self._last[1], (len(carried), 1))) if self._last else None
        if not (found := found or self._solved(carried, self._first(carried))):
            failed = self._part(carried, self._first(carried))[1]
            return replace(failed, carried=np.full_like(carried, np.nan))
        self._last = carried.tobytes(), found[0][0], found[1]
        return found[1]

    def _first(self, carried: Array) -> Array:
        """Columns: ln K of each solute and of water, b, the temperature, and the logarithm of the density."""
        streams = self.streams
        guess = np.zeros((len(carried), len(streams.solutes) + 4))
        guess[:, -1] = np.log(streams.fresh.liquid.density[0])
        if self.temperature is not None:
            moles = self._moles(carried)
            saturated = np.minimum(water.vapour_pressure(self.temperature) / streams.pressures(carried), 0.9)
            guess[:, :-4], guess[:, -4], guess[:, -2] = np.log(1e3), np.log(saturated), self.temperature
            guess[:, -3] = np.minimum((1 - moles[:, -2] / moles.sum(axis=1)) / (1 - saturated), MOST_VAPOUR)
            return guess
        guess[:, -2] = streams.problem.liquid_feed.temperature
        if streams.problem.liquid.aqueous:  # as water, which warms until it boils
            surplus = -self._part(carried, guess)[1].heat / self._moles(carried).sum(axis=1)
            boiling = water.boiling_point(streams.pressures(carried))
            guess[:, -3] = np.clip(
                (surplus - HEAT_CAPACITY * (boiling - guess[:, -2])) / LATENT_HEAT, 0.0, 0.9 * self.most_vapour
            )
            guess[:, -2] = np.clip(guess[:, -2] + surplus / HEAT_CAPACITY, TEMPERATURES[0], boiling)
        guess[:, :-3] -= self._part(carried, guess)[0][:, :-3]
        return guess

    def _solved(self, carried: Array, guess: Array) -> tuple[Array, Parted] | None:
        """The last step is taken on the differences, whose every row keeps the balances."""
        count, width = guess.shape
        repeated, vapour = np.repeat(carried, width + 1, axis=0), width - 3
        for _ in range(STEPS):
            scale = np.ones_like(guess)
            scale[:, vapour] = np.minimum(guess[:, vapour] + np.exp(-guess[:, :vapour].max(axis=1)), 1.0)
            scale[:, -2] = 10.0
            moved = guess[:, None] + DIFFERENCE * scale[:, None] * np.eye(width + 1, width, -1)
            moved[:, vapour + 1, vapour] -= 2 * DIFFERENCE * scale[:, vapour] * (guess[:, vapour] > 0.5)
            misses, parted = self._part(repeated, moved.reshape(-1, width))
            misses = misses.reshape(count, width + 1, width)
            if not np.isfinite(misses).all():
                break
            steps = (moved[:, 1:] - guess[:, None]).sum(axis=2)
            slopes = ((misses[:, 1:] - misses[:, :1]) / steps[:, :, None]).transpose(0, 2, 1)
            step = _bounded_step(slopes, misses[:, 0], guess[:, vapour], vapour, self.most_vapour)
            reach = np.abs(step / np.array([*[LONGEST[0]] * vapour, np.inf, *LONGEST[1:]])).max(axis=1, initial=1.0)
            guess = guess + step / reach[:, None]
            guess[:, -2] = np.clip(guess[:, -2], *TEMPERATURES)
            if np.abs(step / scale).max() < LAST_STEP:
                return guess, Parted(*(_stepped(rows, step / steps) for rows in vars(parted).values()))
        return None

    def _moles(self, carried: Array) -> Array:
        """(n, solutes + 2), of each solute, the water and the carrier, in both phases."""
        streams = self.streams
        dissolved = np.maximum(streams.amounts(carried[:, streams.totals]) @ self._forms.T, 0.0)
        rest = (carried[:, streams.liquid_flow.start] - dissolved @ self._masses) / water.MOLAR_MASS
        solutes, steam = np.maximum(dissolved + carried[:, streams.gas], 0.0), rest + streams.steam_flow(carried)
        return np.column_stack([solutes, np.maximum(steam, 1e-300), np.full(len(carried), self.carrier)])

    def _part(self, carried: Array, guess: Array) -> tuple[Array, Parted]:
        """How far each equation is missed, and the phases."""
        streams, problem = self.streams, self.streams.problem
        network, enthalpy, solutes = problem.network, problem.enthalpy, streams.solutes
        moles = self._moles(carried)
        whole, share, temperature = moles.sum(axis=1, keepdims=True), guess[:, -3, None], guess[:, -2]
        ratios = np.column_stack([np.exp(guess[:, :-3]), np.full(len(guess), INSOLUBLE)])
        divisor = 1 - share + share * ratios
        traces = np.zeros_like(moles)
        traces[:, :-2] = np.maximum(TRACE * whole - moles[:, :-2], 0.0)
        in_liquid = (moles + traces) / whole / divisor
        in_gas, vapour = ratios * in_liquid, moles * share * ratios / divisor

        absorbed = np.zeros((len(guess), len(network.species)))
        absorbed[:, solutes] = carried[:, streams.gas] - vapour[:, :-2]
        mass = carried[:, streams.liquid_flow.start] + absorbed[:, solutes] @ self._masses
        mass += (streams.steam_flow(carried) - vapour[:, -2]) * water.MOLAR_MASS
        flow, amounts = mass / np.exp(guess[:, -1]), streams.amounts(carried[:, streams.totals]) + absorbed
        if self.temperature is not None:  # a condensate is a small difference of the gas's flows
            amounts[:, solutes] = (moles * (1 - share) / divisor)[:, :-2]
            mass = (moles * (1 - share) / divisor)[:, :-1] @ np.append(self._masses, water.MOLAR_MASS)
            flow = mass / np.exp(guess[:, -1])
        sampled = amounts.copy()
        sampled[:, solutes] += (traces * (1 - share) / divisor)[:, :-2]
        near = None if self._near is None else np.tile(self._near, (len(guess), 1))
        liquid = problem.liquid.settled(temperature, sampled / flow[:, None], near)
        self._near = liquid.concentration[0] if np.isfinite(liquid.concentration[0]).all() else None
        fractions = in_gas / in_gas.sum(axis=1, keepdims=True)
        mole_fraction = np.zeros_like(absorbed)
        mole_fraction[:, solutes] = fractions[:, :-2]
        gas = problem.gas.state(temperature, streams.pressures(carried), mole_fraction, fractions[:, -2])
        at_rest = np.column_stack([equilibrium_fraction(gas, liquid)[:, solutes], liquid.water_pressure / gas.pressure])

        totals = flow[:, None] * liquid.concentration @ network.components.T
        reacted = (totals - amounts @ network.components.T) @ self._extents
        parted = carried.copy()
        parted[:, streams.gas], parted[:, streams.steam.start] = vapour[:, :-2], vapour[:, -2]
        parted[:, streams.gas_temperature.start] = vapour.sum(axis=1) * enthalpy.gas(gas)
        parted[:, streams.totals] = (amounts + reacted @ network.stoichiometry) @ network.components.T
        parted[:, streams.liquid_flow.start], parted[:, -1] = mass, flow * enthalpy.liquid(liquid)
        gained = (parted - carried)[:, [streams.gas_temperature.start, -1]].sum(axis=1)
        heat = gained - enthalpy.released(absorbed, reacted)
        at_rest *= in_liquid.sum(axis=1, keepdims=True)  # which is less than 1 in a gas above its dew point
        misses = [
            np.log(np.maximum(in_gas[:, :-1], 1e-300)) - np.log(np.maximum(at_rest, 1e-30 * in_liquid[:, :-1])),
            np.log(in_gas.sum(axis=1) / in_liquid.sum(axis=1)),
            heat / (HEAT_CAPACITY * whole[:, 0]) if self.temperature is None else temperature - self.temperature,
            guess[:, -1] - np.log(liquid.density),
        ]
        return np.column_stack(misses), Parted(parted, absorbed, reacted, heat)


def _stepped(rows: Array, shares: Array) -> Array:
    """`rows` has each state, followed by its neighbours; `shares` (n, neighbours) says how far to go to each."""
    rows = rows.reshape(len(shares), shares.shape[1] + 1, *rows.shape[1:])
    return rows[:, 0] + np.einsum("nk,nk...->n...", shares, rows[:, 1:] - rows[:, :1])


def _bounded_step(slopes: Array, misses: Array, share: Array, place: int, most: float) -> Array:
    """Newton's step; where that takes the vapour's share past a bound, the step with the share at that bound."""
    step = -(np.linalg.pinv(slopes, 1e-30) @ misses[:, :, None])[:, :, 0]
    bounded = np.clip(share + step[:, place], 0.0, most)
    if (rows := np.flatnonzero(bounded != share + step[:, place])).size:
        slopes, misses = slopes[rows], misses[rows]
        slopes[:, place], misses[:, place] = np.eye(slopes.shape[1])[place], (share - bounded)[rows]
        step[rows] = -(np.linalg.pinv(slopes, 1e-30) @ misses[:, :, None])[:, :, 0]
        step[rows, place] = (bounded - share)[rows]
    return step
