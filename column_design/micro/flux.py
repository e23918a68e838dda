"""The question that every micro-model answers, for a batch of n states at once, and the protocol of such a model.

Given the bulk on both sides, what crosses the interface, and what reacts on the way into the bulk? The isothermal
models take any consistent units, and form their own dimensionless groups.
"""

from dataclasses import KW_ONLY, dataclass
from typing import Literal, Protocol

import numpy as np

from column_design.arrays import Array

TheoryName = Literal["film", "penetration", "surface-renewal", "finite-layer"]

# "full" meets the theory's tolerance or reports that it did not. "coarse" is a fixed, cheap discretisation, converged
# tightly and smooth in its inputs, so that a contactor may take finite differences of it. "rough" lets a
# transient theory stop a grid sooner, within about 0.5 %.
Accuracy = Literal["coarse", "rough", "full"]

FILM_TOLERANCE = 1e-4  # relative, in the flux
TRANSIENT_TOLERANCE = 1e-3
COARSE_ERROR = 0.05  # typical of a coarse answer, and not estimated
PASSING = 1e-2  # of the flux in either direction: what an error is measured against where the net flux changes sign
TINY = 1e-100  # only keeps a scale or a divisor from being zero


@dataclass(frozen=True)
class Theory:
    """Which micro-model, and how the gas side meets a transient one.

    With `gas_side = "instant"`, N = kG H (C* - C_i) holds at every instant. With "mean", C_i is constant over a
    contact and the relation holds for the mean flux, as in a packed bed.
    """

    name: TheoryName = "film"
    velocity_profile: Literal["parabolic", "plug"] = "parabolic"
    gas_side: Literal["instant", "mean"] = "instant"


@dataclass(frozen=True)
class States:
    """Bulk conditions at n places, for the S species and R reactions of a network."""

    bulk: Array  # (n, S) concentrations, never negative; instantaneous reactions are at equilibrium in them
    saturation: Array  # (n, S) C* = p/H; 0 for a species that is not volatile
    gas_conductance: Array  # (n, S) kG H; inf with no gas-side resistance, 0 for a species that is not volatile
    diffusivity: Array  # (n, S)
    rate_constant: Array  # (n, R) inf for an instantaneous reaction
    equilibrium_constant: Array  # (n, R) inf for an irreversible reaction
    liquid_coefficient: Array  # (n,) kL of the reference solute, whose film or contact time all species share
    reference_diffusivity: Array  # (n,) of that solute
    layer_thickness: Array  # (n,) inf for a deep liquid
    temperature: Array  # (n,) of the bulk; this and the next serve the heated and Maxwell-Stefan models alone
    molar_density: Array  # (n,) of everything, the solvent included
    # What a bed knows of the use of the answer. A model that is dear to refine may go by it.
    _: KW_ONLY
    unfelt: Array | None = None  # (n, S) added to each flux where its error is measured
    weight: Array | None = None  # (n,) each place's in the mean error, which is then what must meet the tolerance
    slack: float = 0.0  # by which that mean may miss it
    rise: Array | None = None  # (n, V) each gas's from the bulk to the interface, as far as an earlier answer tells

    @property
    def film_thickness(self) -> Array:
        return self.reference_diffusivity / self.liquid_coefficient


def unit_states(
    bulk: Array, saturation: Array, biot: Array, diffusivity: Array, rate: Array, sherwood: Array
) -> States:
    """Irreversible reactions, in units in which kL and the reference diffusivity are 1."""
    one, never = np.ones(len(bulk)), np.full(rate.shape, np.inf)
    return States(bulk, saturation, biot, diffusivity, rate, never, one, one, sherwood, one, one)


@dataclass(frozen=True)
class Fluxes:
    """The answer, as means over a contact.

    The bulk gains `interface + excess_rate @ stoichiometry` per unit of area, after which its instantaneous
    reactions return to equilibrium.
    """

    interface: Array  # (n, S) into the liquid; 0 for a species that is not volatile
    excess_rate: Array  # (n, R) reaction per unit of area in excess of the bulk's rate; 0 for instantaneous reactions
    interface_concentration: Array  # (n, S)
    error: Array  # (n,) estimated relative error of `interface`; inf where the solver failed
    restart: Array | None = None  # (n, ...) the solver's own unknowns, to start a nearby solve from


@dataclass(frozen=True)
class DepthProfile:
    """Concentrations across the liquid for one state; for a transient theory, at the end of a contact."""

    depth: Array  # (m,) from the interface
    concentration: Array  # (m, S)
    temperature: Array | None = None  # (m,) where heat is conducted across it


class FluxModel(Protocol):
    """One liquid's network under one theory."""

    def fluxes(self, states: States, start: Array | None = None) -> Fluxes:
        """The answer for each state. `start` is the `restart` of an answer near by, and only saves time."""

    def depth_profile(self, states: States, answer: Fluxes | None = None) -> DepthProfile | None:
        """For a batch of one state, whose `answer` may save time. None with no profile, or if it did not converge."""

    def surrogate(self) -> "FluxModel":
        """A model that is cheap, smooth and near this one, for a contactor to iterate on. It may be this one."""
