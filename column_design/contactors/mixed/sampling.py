"""Asking a costly theory at a few nodes, and interpolating its ratio to the transfer in use over the others."""

from dataclasses import replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.contactors import local
from column_design.contactors.balances.scales import traces
from column_design.contactors.mixed.balances import ColumnBalances, Detail
from column_design.micro.flux import TRANSIENT_TOLERANCE, Theory
from column_design.numerics.collocation import Mesh

LEAST_SAMPLES = 4  # in each bed, for two parabolas
MOST_FAILED = 1 / 3  # of the nodes that were asked
FIRST_SAMPLES, WARM_SAMPLES, ROUGH_SAMPLES = 14, 10, 6  # in each bed: cold, from an earlier fit, and in a comparison
EVEN = 0.5  # of the mean need for samples, which every node has beside its own
RELIEF = 0.7  # what a sample leaves of the error in its gap
MOST_SPARE = 5e-3  # of the theory's error that earlier nodes did not use, and later ones may
NEAR_EQUILIBRIUM = 0.2  # of the gross flux
TRUSTED = 0.99
FAR = 0.25  # a first change so large that it moves the states too far for a close fit to them to be of use
TURNING = 0.5  # of its mean size: the least that a transfer which changes sign is measured against
DWINDLED = 0.1  # of a gas's peak: where it has fallen lower, so does that measure


def sample(
    model: ColumnBalances,
    mesh: Mesh,
    detail: Detail,
    theory: Theory,
    tolerance: float,
    turn: int,
    slack: float = 0.0,
    *,
    everywhere: bool = False,
) -> tuple[Array, float, float]:
    """The theory's counterpart of `detail.transfer` at every node, its mean relative error, and the interpolation's.

    Every node is asked where the interpolation is uncertain. Each `turn` starts from other nodes, which tests the last.
    A node at which the theory fails counts as not asked, and its neighbours must then meet the tolerance.
    With several gases, the theory's mean error may exceed its own by `slack`.
    """
    if not (detail.states.saturation + detail.states.bulk)[:, model.streams.solutes].any() and not detail.film.any():
        return detail.transfer.copy(), 0.0, 0.0  # as in a stage that is left no gas
    wanted, errors, trust = detail.transfer.copy(), np.zeros(len(mesh.nodes)), _trust(model, detail)
    alive = np.hstack(model.split(trust)[:2]).max(axis=1)
    known = alive < 1e-6
    cheap = theory.name == "film" and model.problem.has_ordinary_interface
    count = WARM_SAMPLES if model.problem.start else FIRST_SAMPLES
    count = ROUGH_SAMPLES if model.problem.purpose == "comparison" else count
    unfelt, turning = _unfelt(model, detail), _turning(model, mesh, detail)
    importance = _importance(model, mesh, detail, unfelt) * alive[:, None]
    weights = mesh.weights / mesh.edges[-1] * alive + importance.max(axis=1)
    rows, failed = np.flatnonzero(~known), np.zeros_like(known)
    if not (cheap or everywhere):
        rows = np.intersect1d(rows, [*_first_rows(mesh, _need(detail, importance), count, turn), alive.argmax()])
    if several := len(model.streams.solutes) > 1:  # one gas alone is cheap to refine at every node
        rise = model.split(detail.transfer)[2] if turn or model.problem.start else None
        detail = replace(detail, states=replace(detail.states, unfelt=unfelt + model.split(turning)[0], rise=rise))
    while True:
        asked = take_rows(detail, rows)
        if several:
            weight = _stood_for(mesh, weights, rows, known)
            spare = np.clip(weight[known] @ (TRANSIENT_TOLERANCE - errors[known]) / weight[rows].sum(), 0, MOST_SPARE)
            asked = replace(asked, states=replace(asked.states, weight=weight[rows], slack=max(slack, spare)))
        found, answer = model.exact(asked, theory)
        sound = np.isfinite(answer).all(axis=1)
        failed[rows], rows = ~sound, rows[sound]
        known[rows], errors[rows], wanted[rows] = True, found.error[sound], answer[sound]
        if failed.any() and _too_few(mesh, known, failed):
            raise local.failure(theory, detail.states)
        wanted[rows] += (1 - trust[rows]) * (_borrowed(mesh, detail, wanted, known, trust) - wanted)[rows]
        error = float(np.average(np.interp(mesh.nodes, mesh.nodes[known], errors[known]), weights=weights))
        if known.all():
            return wanted, error, 0.0
        with np.errstate(all="ignore"):
            unit, least = _unit(detail, wanted, known, turning)
            change = np.clip(np.nan_to_num((wanted - detail.transfer)[known] / unit[known]), -1e3, 1e3)
        one, other = (_parabolas(mesh, known, change, shift) for shift in (2, 1))
        between = _held_between(known, change, (one + other) / 2)
        wanted[~known] = (detail.transfer + unit * np.maximum(between, least))[~known]
        sampling_error = (np.abs(one - other) / 2 * importance).max(axis=1) * ~known
        # A pass that changes much is followed by another, which mends its interpolation too.
        allowed = max(tolerance, error, 0.1 * (np.abs(change) * importance[known]).max(axis=1).sum())
        if not turn and (whole := (np.abs(between) * importance).max(axis=1).sum()) > FAR:
            allowed = whole / 4
        if sampling_error.sum() < allowed:
            return wanted, error, float(sampling_error.sum())
        if not (rows := _next_rows(known, sampling_error * ~failed, allowed)).size:
            raise local.failure(theory, detail.states)


def subject(model: ColumnBalances) -> int:
    """The gas that the column is for."""
    return model.goal.target.solute if model.goal else model.problem.transfer.reference_solute


def _unfelt(model: ColumnBalances, detail: Detail) -> Array:
    """(n, S) for a gas beside the one that the column is for: the flux that crosses the interface both ways.

    An error that is small beside it is no more than that error in the gas's solubility, however little flux is net.
    """
    states = detail.states
    with np.errstate(all="ignore"):
        unfelt = np.nan_to_num(np.minimum(states.saturation, states.bulk) / (states.saturation + states.bulk))
    unfelt[:, subject(model)] = 0.0
    return unfelt * detail.gross_flux


def _stood_for(mesh: Mesh, weights: Array, rows: Array, known: Array) -> Array:
    """For each node that is asked, now or before, the sum of the `weights` of the nodes to which it is the nearest."""
    asked = np.union1d(rows, np.flatnonzero(known))
    nearest = np.abs(mesh.nodes[:, None] - mesh.nodes[asked]).argmin(axis=1)
    return np.bincount(asked[nearest], weights, len(weights)) + 1e-300


def _unit(detail: Detail, wanted: Array, known: Array, turning: Array) -> tuple[Array, Array]:
    """What the theory's change to each transfer is a smooth multiple of, and the least such multiple.

    That is the transfer itself, unless the theory moves the very state at which a flux stops. The change is then in
    proportion to the gross flux, however little of that is net.
    """
    gross, unit = detail.gross_flux, detail.transfer.copy()
    flux, least = unit[:, : gross.shape[1]], np.full(unit.shape[1], 1e-3 - 1)
    change = np.abs(wanted[:, : gross.shape[1]] - flux)
    stopping = known[:, None] & (change > np.abs(flux) / 2) & (np.abs(flux) < NEAR_EQUILIBRIUM * gross)
    share = np.where(stopping, change / gross, 0.0).max(axis=0)
    moved = np.flatnonzero(share)
    flux[:, moved], least[moved] = np.hypot(flux, share * gross)[:, moved], -np.inf
    turns = turning.any(axis=0)
    unit[:, turns], least[turns] = np.hypot(unit, turning)[:, turns], -np.inf
    return unit, least


def _turning(model: ColumnBalances, mesh: Mesh, detail: Detail) -> Array:
    """(n, columns) the least that a reaction or a minor gas is measured against, if it turns round within the bed.

    It does so at another place under the theory, so its change and its error go by its mean size, while it lasts.
    """
    turns = (detail.transfer.min(axis=0) < 0) & (detail.transfer.max(axis=0) > 0)
    turns[subject(model)] = turns[-len(model.streams.solutes) :] = False
    model.split(turns[None])[1][:] &= model.problem.network.reversible  # any other only seems to, by rounding
    mean = np.average(np.abs(detail.transfer), axis=0, weights=mesh.weights)
    return TURNING * turns * mean * _presence(model, detail.gross_flux)


def _presence(model: ColumnBalances, gross: Array) -> Array:
    """(n, columns): 1, unless the gas of a flux, or each gas of a reaction, has dwindled from its peak."""
    solutes = model.streams.solutes
    present = np.minimum(gross / (DWINDLED * gross.max(axis=0) + 1e-300), 1.0)
    involved = model.problem.network.stoichiometry[:, solutes] != 0
    of_reactions = np.where(involved.any(axis=1), (present[:, None, solutes] * involved).max(axis=2), 1.0)
    return np.hstack([present, of_reactions, present[:, solutes]])


def _trust(model: ColumnBalances, detail: Detail) -> Array:
    """From 1 to 0 as a transfer dwindles below what is resolved, where the theory's answer is rounding error."""
    size, least = np.abs(detail.transfer), traces(model.streams, model.goal)
    flux, reaction, _ = model.split(size)
    if not flux.any():
        return np.ones_like(size)
    least = np.concatenate([least, np.full(reaction.shape[1], least.max()), least[model.streams.solutes]])
    above = np.minimum(size / (10 * least * size.max(axis=0) + 1e-300), 1e9) ** 2
    return above / (1 + above)


def _borrowed(mesh: Mesh, detail: Detail, wanted: Array, known: Array, trust: Array) -> Array:
    """For a transfer that has dwindled, the film's times the ratio where it is still trusted; else the one in use."""
    borrowed, dwindled = detail.transfer.copy(), np.abs(detail.film) < 10 * np.abs(detail.transfer)
    sound = known[:, None] & dwindled & (trust >= TRUSTED) & (wanted * detail.film > 0)
    for column in np.flatnonzero(sound.any(axis=0) & (trust < TRUSTED).any(axis=0)):
        film, rows = detail.film[:, column], sound[:, column]
        ratio = np.interp(mesh.nodes, mesh.nodes[rows], np.clip(wanted[rows, column] / film[rows], 0.2, 5.0))
        borrowed[:, column] = np.where(dwindled[:, column], ratio * film, borrowed[:, column])
    return borrowed


def _too_few(mesh: Mesh, known: Array, failed: Array) -> bool:
    """Whether the theory has failed at so many nodes that the others cannot stand for them."""
    least = np.bincount(mesh.node_beds, known)[mesh.node_beds[failed]].min()
    return bool(least < LEAST_SAMPLES or failed.sum() > MOST_FAILED * (known | failed).sum())


def _first_rows(mesh: Mesh, need: Array, count: int, turn: int) -> Array:
    """Both ends of each bed, and between them a node for each equal share of the `need`."""
    shares, rows = (np.arange(count - 2) + (0.5 + 0.382 * turn) % 1) / (count - 2), []
    for bed in np.unique(mesh.beds):
        own = np.flatnonzero(mesh.node_beds == bed)
        passed = np.cumsum(need[own] + EVEN * need[own].mean() + 1e-300)
        rows += [own[0], own[-1], *own[np.searchsorted(passed, shares * passed[-1])]]
    return np.unique(rows)


def _need(detail: Detail, importance: Array) -> Array:
    """Samples crowd where the correction in use changes and matters. With none yet, they go by the mesh alone."""
    with np.errstate(all="ignore"):
        ratio = np.clip(np.nan_to_num(detail.transfer / detail.film, nan=1.0), 0.0, 3.0)
    return np.cbrt((np.abs(np.gradient(ratio, axis=0)) * importance).max(axis=1))


def _next_rows(known: Array, error: Array, allowed: float) -> Array:
    """The worst nodes, one by one. Each takes some of the error of those near it, and of all in its gap."""
    nodes, gap, rows = np.arange(len(known)), np.cumsum(known), list[int]()
    distance = np.abs(nodes[:, None] - nodes[known]).min(axis=1)
    while error.any() and len(rows) < FIRST_SAMPLES and (not rows or error.sum() > allowed / 10):
        rows.append(worst := int(error.argmax()))
        nearer = np.minimum(distance, np.abs(nodes - worst))
        error, distance = error * nearer / np.maximum(distance, 1) * np.where(gap == gap[worst], RELIEF, 1.0), nearer
    return np.unique(rows)


def _parabolas(mesh: Mesh, known: Array, values: Array, shift: int) -> Array:
    """At every node, the parabola through three known `values` of its bed, of which `shift` lie before it."""
    places, beds = mesh.nodes[known], mesh.node_beds[known]
    first, end = np.searchsorted(beds, mesh.node_beds), np.searchsorted(beds, mesh.node_beds, side="right")
    after = np.searchsorted(places, mesh.nodes)
    # At an end there is only one parabola near by; the next one along stands in for the other.
    start = np.clip(after - 2, first, np.maximum(end - 4, first)) + (2 - shift) * (end - first > 3)
    stencil = start[:, None] + np.arange(3)
    at, distance = places[stencil], mesh.nodes[:, None] - places[stencil]
    weights = np.roll(distance, 1, 1) * np.roll(distance, 2, 1) / ((at - np.roll(at, 1, 1)) * (at - np.roll(at, 2, 1)))
    return np.einsum("nk,nkc->nc", weights, values[stencil])


def _held_between(known: Array, values: Array, interpolated: Array) -> Array:
    """A parabola across a thin layer overshoots many times over; keep it near the known `values` around each node."""
    around = values[np.clip(np.cumsum(known) + np.arange(-2, 2)[:, None], 0, len(values) - 1)]
    slack = np.ptp(around, axis=0) / 4
    return np.clip(interpolated, around.min(axis=0) - slack, around.max(axis=0) + slack)


def _importance(model: ColumnBalances, mesh: Mesh, detail: Detail, unfelt: Array) -> Array:
    """(n, columns): each node's share of the height, of the transfer, or of what decides a gas's outlet.

    A flux that a pinch stifles has none. A reaction counts as far as it rivals the flux, or by its part in all
    that changes a reagent.
    """
    flux, reaction, _ = model.split(np.abs(detail.transfer))
    network, states = model.problem.network, detail.states
    with np.errstate(all="ignore"):
        weighted = mesh.weights[:, None] * np.hstack([flux, reaction])
        deciding = mesh.weights[:, None] * flux / np.maximum(states.saturation, states.saturation[-1])
        deciding = np.nan_to_num(deciding / deciding.sum(axis=0))
        behind = np.broadcast_to(deciding.max(axis=1, keepdims=True), reaction.shape)
        share = np.fmax(mesh.weights[:, None] / mesh.edges[-1], weighted / weighted.sum(axis=0))
        share = np.fmax(share, np.hstack([deciding, behind]))
        unstifled = flux / (flux + 1e-3 * detail.gross_flux + unfelt)
        totals = (states.bulk * ~network.volatile) @ network.components.T
        turned_over = np.minimum(np.nan_to_num(np.ptp(totals, axis=0) / np.abs(totals).max(axis=0)), 1.0)
        made = (mesh.weights @ reaction)[:, None] * np.abs(network.stoichiometry @ network.components.T)
        of_reagents = np.nan_to_num(made / made.sum(axis=0) * turned_over).max(axis=1, initial=0.0)
        felt = np.fmax(reaction / (reaction + flux.max(axis=1, keepdims=True)), of_reagents)
    return np.pad(np.nan_to_num(share * np.hstack([unstifled, felt])), ((0, 0), (0, len(model.streams.solutes))))
