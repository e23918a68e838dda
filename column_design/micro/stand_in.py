"""A coarse film that behaves like a transient theory, for a contactor to iterate on and then correct."""

from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.chemistry.network import Network
from column_design.micro import local
from column_design.micro.interface import Fluxes, States, Theory
from column_design.micro.network_scales import relaxations


def stand_in(network: Network, states: States, restart: Array | None) -> Fluxes:
    """Each diffusivity is its geometric mean with the reference's.

    A fast reaction empties a film of the gas that the bulk holds, whereas a fresh element reacts at the bulk's rate
    throughout. For a first-order reaction the difference is a share 1 - tanh(Ha/2)/(Ha/2) of the film's volume, and it
    is added here. In a thin layer that is nearly all that draws the dissolved gas down.
    """
    states = replace(states, diffusivity=np.sqrt(states.diffusivity * states.reference_diffusivity[:, None]))
    found = local.fluxes(network, states, Theory("film"), "coarse", restart)
    if network.instantaneous.all():
        return found
    thickness = (states.reference_diffusivity / states.liquid_coefficient)[:, None]
    half = thickness * np.sqrt(relaxations(network, states)) / 2 + 1e-100
    rates = network.rates(states.bulk, states.rate_constant, states.equilibrium_constant)
    return replace(found, excess_rate=found.excess_rate + thickness * (1 - np.tanh(half) / half) * rates)
