"""What a kernel is given and what it returns. The steady film is one step, and a march is many."""

from dataclasses import dataclass

from column_design.arrays import Array
from column_design.micro.flux import States
from column_design.properties.reactions.network import Network


@dataclass(frozen=True)
class Step:
    """Finite volumes around m nodes, of which the first is on the surface and the last on the far side. At node j,

        storage[j] . c[j-1 : j+2] - history[j] = J[j-1/2] - J[j+1/2] + volume[j] r @ stoichiometry,

    with J = -D dc/spacing and the drift of ions between nodes, and J = kG H (C* - c[0]) at the surface.
    """

    spacing: Array  # (n, m-1)
    volume: Array  # (n, m)
    storage: Array | None = None  # (n, m, 3)
    history: Array | None = None  # (n, m, S)
    closed: bool = False  # no flux at the far side; else the last node holds the bulk
    relative: bool = False  # r - r_bulk stands for r
    last_resort: bool = True  # else the caller has an easier step to try, and Newton's failure is not fought
    bulk_rate: Array | None = None  # (n, R) in place of the rates in the states' bulk
    family: int = 1  # so many states in a row are all but the same, and each may start from the one before

    def reference_rate(self, network: Network, states: States) -> Array:
        """(n, R) what the excess rate is counted from."""
        if self.bulk_rate is not None:
            return self.bulk_rate
        return network.rates(states.bulk, states.rate_constant, states.equilibrium_constant)


@dataclass(frozen=True)
class StepSolution:
    """The balances hold exactly, so a concentration is negative only where `history` or r - r_bulk makes it so."""

    concentration: Array  # (n, m, S)
    interface: Array  # (n, S) the flux through the surface
    excess_rate: Array  # (n, R) the sum of volume (r - the step's reference rate); 0 for instantaneous reactions
    converged: Array  # (n,) bool
