"""What every solved contactor says of its two streams, and of a failure to solve them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.sources import StreamBalances
from column_design.contactors.description import Problem
from column_design.contactors.outcome import EndStage, Outcome, Stations, StreamPair
from column_design.errors import ConvergenceError, Fault
from column_design.micro.flux import Theory
from column_design.numerics.collocation import NotConverged


@dataclass(frozen=True)
class Overall:
    """The balances over the whole equipment."""

    entering: Array  # (m,) what the streams carry
    leaving: Array  # (m,)
    gained: Array  # (m,) the integral of the sources
    absorbed: Array  # (S,) mol/s
    reacted: Array  # (R,) mol/s
    area: float  # m2 of interface
    duty: float  # W, of the coolers and the jacket
    parameters: Array  # the circuit's
    heated: float = 0.0  # W, added by the `ends`
    ends: dict[str, EndStage] = field(default_factory=dict)
    fed: StreamPair | None = None  # where that is not the problem's feeds


def of_streams(
    model: StreamBalances, whole: Overall, stations: Stations, theory: Theory, reason: str, error: float
) -> Outcome:
    """The outcome, as yet without the equipment's own figures and checks."""
    problem, streams = model.problem, model.streams
    streams.refuse_boiling(stations.gas, stations.liquid)
    sump = model.circuit.sump_outcome(whole.leaving, whole.parameters)
    *circulating, outlet = streams.streams(np.array([whole.entering] * bool(sump) + [whole.leaving]))
    inlet, closure = circulating[0] if sump else whole.fed or streams.fresh, None
    if streams.enthalpy:
        released = streams.enthalpy.released(whole.absorbed, whole.reacted)
        gained = released + whole.heated - whole.duty if streams.flowing else whole.gained[-1]
        closure = _closure(problem, inlet, outlet, float(gained))
    return Outcome(
        theory=theory,
        theory_reason=reason,
        inlet=inlet,
        outlet=outlet,
        stations=stations,
        area=whole.area,
        absorbed=whole.absorbed,
        reacted=whole.reacted,
        error=error,
        energy_balance=closure,
        ends=whole.ends,
        contactor={"duty": whole.duty} if streams.enthalpy else {},
        sump=sump,
    )


@contextmanager
def reporting() -> Iterator[None]:
    """Once no other way is left, a failure to converge becomes an error of the case."""
    try:
        yield
    except NotConverged as failure:
        message = f"the balances did not converge ({failure}); a shorter bed or film, or more liquid, often helps"
        raise ConvergenceError(Fault("contactor", message)) from None


def _closure(problem: Problem, inlet: StreamPair, outlet: StreamPair, gained: float) -> float:
    """The error of the energy balance, from the end streams' own temperatures, over the largest heat that moves.

    `gained` is the heat that the streams' enthalpies leave out, less that removed, with whatever a uniform gas gives.
    """
    enthalpy, terms = problem.enthalpy, [gained]
    held = 0.0
    for sign, stream in ((1, inlet), (-1, outlet)):
        flow = sign * (stream.liquid_flow or 0.0)
        chemical = flow * stream.liquid.concentration[0] @ enthalpy.species
        terms.append(sign * (stream.gas_flow or 0.0) * enthalpy.gas(stream.gas)[0])
        terms.append(flow * enthalpy.liquid(stream.liquid)[0] - chemical)
        held += chemical
    one_kelvin = inlet.liquid_flow * inlet.liquid.density[0] * inlet.liquid.heat_capacity[0]
    return float(abs(sum(terms) + held) / max(*np.abs(terms), abs(held), one_kelvin))
