"""The packed column: its beds, handed to the column solver."""

from dataclasses import replace

import numpy as np

from column_design.contactors import local
from column_design.contactors.balances import evaporation
from column_design.contactors.description import Problem
from column_design.contactors.mixed import solve_column
from column_design.contactors.mixed.resizing import Refit, Restart
from column_design.contactors.outcome import Outcome, StreamPair
from column_design.contactors.packing import checks as packing_checks
from column_design.contactors.packing import passage as packing
from column_design.contactors.packing.choice import Regime
from column_design.micro.flux import Theory
from column_design.micro.groups import groups
from column_design.properties import equilibrium

TYPICAL_KL = 1e-4  # m/s: serves only to tell the regime, for the checks
FAST_HATTA = 2.0


def solve(problem: Problem) -> Outcome:
    if problem.contactor.maldistribution:
        from column_design.contactors.equipment import maldistribution

        outcome = maldistribution.solve(problem, _solve_evenly)
    else:
        outcome = _solve_evenly(problem)
    found = outcome.contactor
    outcome.checks.extend(packing_checks.pressure_drop_checks(problem, found.get("pressure_drop"), found["height"]))
    residual = local.RESIDUAL_RESISTANCE if problem.transfer.overall_coefficient else 0.0
    return replace(outcome, error=outcome.error + residual)


def _solve_evenly(problem: Problem) -> Outcome:
    contactor = problem.contactor
    is_built = isinstance(problem.start, Restart) and (
        problem.purpose in ("margin", "closing") or _steps_on(problem, problem.start.model.problem)
    )
    if is_built:
        passages = problem.start.model.passages[problem.start.model.order]
    else:
        is_compared = problem.purpose == "comparison" and isinstance(problem.start, Restart)
        fresh = problem.start.model.streams.fresh if is_compared else problem.feeds
        regime = _regime(problem, fresh) if any(bed.packing for bed in contactor.beds) else "slow"
        passages = packing.passages(problem, fresh if contactor.diameter else _swollen(problem, fresh), regime)
    problem = replace(problem, model=replace(problem.model, has_fitted_kl=packing.has_fitted_kl(passages)))
    is_open = contactor.diameter is None and not is_built
    heights = [bed.height for bed in contactor.beds]
    if not (is_open and contactor.flow_pattern == "counter-current"):
        return solve_column(problem, passages, heights)
    suggested, widening = passages[0].diameter, problem.start.widening if isinstance(problem.start, Restart) else 1.0
    passages = [replace(bed, diameter=widening * suggested) for bed in passages]
    outcome = solve_column(problem, passages, heights, Refit(packing.crowding, packing.widened))
    return replace(outcome, restart=replace(outcome.restart, widening=outcome.contactor["diameter"] / suggested))


def _steps_on(problem: Problem, earlier: Problem) -> bool:
    """Whether both are steps of one batch, in beds of a given diameter."""
    is_same = problem.contactor is earlier.contactor and problem.transfer is earlier.transfer
    return problem.is_passing_step and is_same and problem.contactor.diameter is not None


def _swollen(problem: Problem, fresh: StreamPair) -> StreamPair:
    """The feeds for a first diameter. Under vacuum the gas is mostly vapour, and what flashes out of the liquid."""
    if not evaporation.changes_gas_alone(problem, fresh):
        return fresh
    wet, liquid = evaporation.humidified(problem), fresh.liquid
    assert wet.gas_flow is not None and wet.liquid_flow is not None
    dry = 1 - wet.gas.water_fraction[0]
    flashing = equilibrium.equilibrium_fraction(wet.gas, liquid).sum() > dry
    released = flashing * wet.liquid_flow * liquid.concentration[0] @ problem.network.volatile
    return replace(wet, gas_flow=wet.gas_flow + float(released / dry))


def _regime(problem: Problem, fresh: StreamPair) -> Regime:
    """At the feeds. In a liquid with no reagent, an equilibrium such as hydrolysis only raises the solubility."""
    unknown = np.array([np.inf])
    coefficient = np.array([problem.transfer.liquid_coefficient or TYPICAL_KL])
    states = local.micro_states(problem, fresh.gas, fresh.liquid, coefficient, unknown, unknown)
    found = groups(problem.network, states, problem.transfer.reference_solute, Theory("film"))
    if not (found.hatta[0] > FAST_HATTA and found.supply_ratio[0] > 1):
        return "slow"
    if found.hatta[0] < np.inf:
        return "fast"
    consumed = found.reagent[0] >= 0 or problem.reagents or not problem.network.reversible.all()
    return "instantaneous" if consumed else "slow"
