"""From the converged profile to the column's outcome."""

from dataclasses import replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.checks import Check
from column_design.contactors import interface_heat, local
from column_design.contactors.balances.findings import Overall, of_streams
from column_design.contactors.mixed.balances import ColumnBalances, Correction, Detail
from column_design.contactors.mixed.ends import Ends
from column_design.contactors.mixed.rating import refuse_spent_pressure
from column_design.contactors.outcome import Assessment, BedSection, ContactorSection, Outcome, Stations
from column_design.figures import marked
from column_design.micro import groups
from column_design.micro.flux import Fluxes, Theory
from column_design.numerics.collocation import Iterate, Mesh
from column_design.properties import equilibrium

EVEN = 2e-3  # a correction that varies less along the bed gives the ends to about a tenth of this
NEAR_END = 0.25  # a greater change in the film beyond the last node shows a thin layer there


def outcome(model: ColumnBalances, solution: Iterate, theory: Theory, reason: str, error: float) -> Outcome:
    assert solution.evaluation is not None and solution.leaving is not None
    problem, streams, mesh = model.problem, model.streams, solution.mesh
    lengths, parameters = model.lengths(solution.parameters), model.circuit_parameters(solution.parameters)
    nodal: Detail = solution.evaluation.detail
    metres = mesh.weights * lengths[mesh.node_beds]
    duties = model.circuit.duties(solution.leaving)
    whole = Overall(
        entering=model.circuit.inlet(parameters),
        leaving=model.circuit.outlet(solution.leaving[None], parameters[None])[0],
        gained=metres @ solution.evaluation.source,
        absorbed=metres @ nodal.absorbed,
        reacted=metres @ nodal.reacted,
        area=float(metres @ nodal.perimeter),
        duty=sum(duties.values()) + float(metres @ (nodal.perimeter * model.jacket(nodal.phases))),
        parameters=parameters,
    )
    if isinstance(model.circuit, Ends):
        whole = model.circuit.around(whole, solution.leaving, parameters)
    detail, ends_solved = _to_the_ends(model, solution, theory)
    stations, beds = _stations(model, solution, detail, theory, error), mesh.node_beds[_nearest_nodes(mesh)]
    refuse_spent_pressure(model, solution, problem.contactor.least_pressure)
    found = of_streams(model, whole, stations, theory, reason, error)
    assessments = [
        passage.assess(model.flows(take_rows(detail.phases, beds == bed), bed, lengths))
        for bed, passage in enumerate(model.passages)
    ]
    contactor = _contactor(model, detail, assessments, lengths, duties)
    if streams.pressure.stop > streams.pressure.start:
        contactor["pressure_drop"] = float(found.inlet.gas.pressure[0] - found.outlet.gas.pressure[0])
    sources = tuple(source for each in assessments for source in each.references)
    of_beds = replace(assessments[0], checks=_bed_checks(model, assessments), contactor=contactor, references=sources)
    units = _transfer_units(model, nodal, metres, whole.absorbed)
    found = found.joined(of_beds).joined(local.assess_interface(problem, stations, theory))
    checks = found.checks + _holdup_checks(model, nodal, theory)
    return replace(found, transfer_units=units, checks=checks, fallbacks=() if ends_solved else ("film-at-end",))


def with_ends(model: ColumnBalances, solution: Iterate) -> tuple[Array, Array]:
    """The real unknowns at the gas inlet, the nodes and the gas outlet; and the node that is nearest to each."""
    assert solution.leaving is not None
    streams = model.streams
    entering = model.circuit.inlet(model.circuit_parameters(solution.parameters))
    ends = np.array(
        [
            np.where(model.forward & ~model.mixed, entering, solution.leaving[0]),
            np.where(model.forward, solution.leaving[-1], entering),
        ]
    )
    ends = streams.unknowns(ends)
    unknowns = streams.nearest_real(np.vstack([ends[:1], solution.unknowns, ends[1:]]))
    return unknowns, _nearest_nodes(solution.mesh)


def _nearest_nodes(mesh: Mesh) -> Array:
    return np.concatenate([[0], np.arange(len(mesh.nodes)), [len(mesh.nodes) - 1]])


def unevenness(model: ColumnBalances, solution: Iterate) -> float:
    """How far the theory's ratio to the film is from being the same all along."""
    correction = Correction.unpack(solution.frozen, model.streams.solutes)
    return float(max(np.ptp(np.log(correction.ratio), axis=0).max(), np.abs(correction.offset).max()))


def _is_even_at_ends(model: ColumnBalances, detail: Detail) -> bool:
    """Whether the film hardly changes from the outermost nodes to the ends, and the theory's ratio to it far less."""
    solutes, ends, nodes = model.streams.solutes, [0, -1], [1, -2]
    film, corrected = (
        np.hstack([f[:, solutes], rise]) for f, _, rise in map(model.split, (detail.film, detail.transfer))
    )
    ratio, allowed = corrected / film, np.repeat([EVEN, 10 * EVEN], len(solutes))  # a bed only reports the rise
    is_near = np.abs(film[ends] / film[nodes] - 1) < NEAR_END
    return bool((is_near & (np.abs(ratio[ends] / ratio[nodes] - 1) < allowed)).all())


def _to_the_ends(model: ColumnBalances, solution: Iterate, theory: Theory) -> tuple[Detail, bool]:
    """At the nodes, and at the two ends, where the theory itself is asked; and whether it answered at both."""
    assert solution.start is not None and solution.evaluation is not None
    mesh, lengths, purpose = solution.mesh, model.lengths(solution.parameters), model.problem.purpose
    if purpose == "comparison" or model.problem.is_passing_step:  # the outermost nodes stand for the ends
        return take_rows(solution.evaluation.detail, _nearest_nodes(mesh)), True
    unknowns, rows = with_ends(model, solution)
    both, frozen = np.array([0, -1]), solution.frozen[rows]
    # On a mesh with no kink, a correction that is as smooth as the fast film's can be carried on to the ends.
    is_smooth = (model.problem.has_scalar_film and theory.name == "film") or unevenness(model, solution) < EVEN
    carried_on = (is_smooth and not mesh.is_stirred.any()) or purpose in ("trial", "survey")
    if carried_on or not mesh.is_stirred[both].any():
        frozen[both] = mesh.interpolate(solution.frozen, mesh.edges[both])
    detail: Detail = model.evaluate(unknowns, mesh.node_beds[rows], frozen, lengths, (solution.start[0], rows)).detail
    if carried_on or (not mesh.is_stirred[both].any() and _is_even_at_ends(model, detail)):
        return detail, True
    transfer = model.exact(take_rows(detail, both), theory)[1]
    solved = np.isfinite(transfer).all(axis=1)  # where nothing is left to absorb, the corrected film will do
    detail.transfer[both[solved]] = transfer[solved]
    return detail, bool(solved.all())


def _stations(model: ColumnBalances, solution: Iterate, detail: Detail, theory: Theory, error: float) -> Stations:
    mesh, streams, lengths = solution.mesh, model.streams, model.lengths(solution.parameters)
    gas, liquid, states, coefficients = detail.phases.gas, detail.phases.liquid, detail.states, detail.coefficients
    flux, _, rise = model.split(detail.transfer)
    at_interface = detail.coarse.interface_concentration.copy()
    at_interface[:, streams.solutes] = np.maximum(states.bulk[:, streams.solutes] + rise, 0.0)
    coordinates = np.concatenate([[0], mesh.nodes, [len(lengths)]])
    position = np.interp(coordinates, np.arange(len(lengths) + 1), np.append(0, np.cumsum(lengths)))
    columns = {"interfacial_area": coefficients.interfacial_area, "holdup": coefficients.holdup}
    if not model.problem.has_ordinary_interface:
        columns["interface_temperature"] = interface_heat.fluxes(model.problem, liquid, states, theory)[1]
    fluxes = Fluxes(flux, detail.coarse.excess_rate, at_interface, np.full(len(flux), error))
    return Stations(position, gas, liquid, states, fluxes, coefficients.gas_coefficient, columns)


def _transfer_units(model: ColumnBalances, nodal: Detail, metres: Array, absorbed: Array) -> Array:
    """The integral of dy/(y - y*) for a solute that is absorbed, and of dC/(C - C*) for one that is stripped.

    Where the liquid holds most of a stripped solute in other forms, its own C says little, and the gas's is used.
    """
    phases, units = nodal.phases, np.full(len(absorbed), np.nan)
    for solute in model.streams.solutes:
        with np.errstate(all="ignore"):
            per_metre = nodal.absorbed[:, solute] / groups.driving_force(nodal.states, int(solute))
            bulk = nodal.states.bulk
            bound = (bulk @ model.problem.network.forms[solute]).sum() > 2 * bulk[:, solute].sum()
            if model.streams.flowing and (absorbed[solute] > 0 or bound):
                per_metre *= equilibrium.solubility(phases.gas, phases.liquid)[:, solute] / phases.gas_flow
            else:
                per_metre /= phases.liquid_flow
        known = np.flatnonzero(np.isfinite(per_metre) & (per_metre > 0))
        if known.size:
            units[solute] = metres @ np.interp(np.arange(len(metres)), known, per_metre[known])
    return units


def _contactor(
    model: ColumnBalances, detail: Detail, assessments: list[Assessment], lengths: Array, duties: dict[int, float]
) -> ContactorSection:
    flows = model.flows(take_rows(detail.phases, slice(1)), 0, lengths)
    floods = [share for each in assessments if (share := each.contactor.get("flood_fraction")) is not None]
    wetting = [each.contactor["wetting_ratio"] for each in assessments if "wetting_ratio" in each.contactor]
    driest: ContactorSection = {"wetting_ratio": min(wetting)} if wetting else {}
    beds: list[BedSection] = [
        {
            "name": bed.name,
            "packing": bed.packing.name if bed.packing else None,
            "height": float(lengths[index]),
            "cooler_temperature": bed.cooler_temperature,
            "duty": duties.get(index),
            "correlation": assessments[index].transfer.get("correlation"),
            "hydraulics": assessments[index].transfer.get("hydraulics"),
        }
        for index, bed in enumerate(model.problem.contactor.beds[model.order])
    ]
    return {
        "height": float(lengths.sum()),
        "gas_velocity": float(flows.gas_velocity[0]) if model.streams.flowing else None,
        "liquid_load": float(flows.liquid_velocity[0]),
        "beds": beds[model.order] or None,
        **assessments[0].contactor,
        **driest,
        "flood_fraction": max(floods, default=None),
    }


def _holdup_checks(model: ColumnBalances, nodal: Detail, theory: Theory) -> list[Check]:
    """With no holdup to react in, a slow reaction is understated."""
    if nodal.coefficients.holdup.any():
        return []
    network = model.problem.network
    hatta = np.array(
        [groups.groups(network, nodal.states, int(solute), theory).hatta[0] for solute in model.streams.solutes]
    )
    if not ((hatta > 0) & (hatta < 3)).any():
        return []
    message = (
        "The holdup is unknown, so only the film reacts; at Ha below 3 the bulk matters too. Give transfer.holdup."
    )
    return [Check("holdup", "warn", message)]


def _bed_checks(model: ColumnBalances, assessments: list[Assessment]) -> list[Check]:
    """What several beds say alike is said once; the rest names its bed."""
    if len(assessments) == 1:
        return list(assessments[0].checks)
    checks = [check for check in assessments[0].checks if all(check in each.checks for each in assessments)]
    named = [
        replace(check, message=f"Bed {bed.name}: {marked(check.message)}")
        for bed, each in zip(model.problem.contactor.beds, assessments[model.order], strict=True)
        for check in each.checks
        if check not in checks
    ]
    return checks + named
