"""A liquid between two pieces of equipment, as the totals, mass and enthalpy that a contactor's balances carry."""

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.streams import Streams
from column_design.properties.states import LiquidState

MOST_DAMKOHLER = 1e6  # a faster reaction is slowed to this, which leaves a millionth of its reactant
RAMP = 100.0  # times as much is left by a rate of order below 1, which would otherwise stop at a kink


def flow_of(streams: Streams, unknowns: Array) -> Array:
    """(batch,) m3/s"""
    flow = streams.fresh.liquid_flow
    return unknowns[:, streams.liquid_flow.start] if streams.swells else np.full(len(unknowns), flow)


def reacting(streams: Streams, unknowns: Array, volume: Array | float, state: LiquidState | None = None) -> Array:
    """(batch, R) mol/s in a mixed volume of these liquids. Below zero it is continued by reflection, as in a bed.

    `state` is theirs, if it is known.
    """
    network, real = streams.problem.network, streams.nearest_real(unknowns)
    if network.instantaneous.all():
        return np.zeros((len(unknowns), len(network.reactions)))
    unreal = np.flatnonzero((real != unknowns).any(axis=1))
    if state is None or unreal.size:
        both = np.vstack([real, streams.mirrored(unknowns[unreal], real[unreal])])
        state = streams.liquid_of(both, np.repeat(streams.fresh.liquid.concentration, len(both), axis=0))[0]
    held, constants = state.concentration, (state.rate_constant, state.equilibrium_constant)
    steps = (1e-3 * held + 1e-12).T[:, :, None]
    found = network.rates(np.concatenate([held[None], held + steps * np.eye(held.shape[1])[:, None]]), *constants)
    rates, nudged = found[0], found[1:]
    residence = np.mean(volume) / (streams.fresh.liquid_flow or 1.0)
    abrupt = (network.stoichiometry < 0) & (network.orders < 1) & network.moieties.any(axis=0)
    pace = (np.abs(nudged - rates) / steps).sum(axis=0) + RAMP * np.abs(rates) * (1 / (held + 1e-30) @ abrupt.T)
    rates /= 1 + residence * pace / MOST_DAMKOHLER
    rates[unreal] = 2 * rates[unreal] - rates[len(real) :]
    return np.asarray(rates[: len(real)] * np.reshape(volume, (-1, 1)))


def made(streams: Streams, reacted: Array) -> Array:
    """(batch, m): what these reactions add to what the liquid carries."""
    network, gain = streams.problem.network, np.zeros((len(reacted), streams.count))
    gain[:, streams.totals] = reacted @ network.stoichiometry @ network.components.T
    if streams.enthalpy:
        gain[:, -1] = streams.enthalpy.released(np.zeros(len(network.species)), reacted)
    return gain
