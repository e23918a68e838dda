"""What the liquid takes up beside a trial profile: by a march, which is costly, or by a linear model of one."""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.contactors.laminar import layer
from column_design.contactors.laminar.balances import FilmBalances, Profile
from column_design.contactors.laminar.layer import Passed
from column_design.micro.flux import States
from column_design.micro.transient import grid, marching
from column_design.numerics.richardson import richardson
from column_design.properties.reactions.network import Network

IMAGE = 0.02  # the size of the mirror image of a dip below zero
FAINT = 1e-3  # of a gas's peak: the grid across the film is not fitted to the ever thinner zone in which less reacts
ROWS_AT_ONCE = 20_000  # stations in one batch, which bounds the memory
STEP_TOLERANCE, DIFFERENCED_TOLERANCE = 1e-7, 1e-9  # of each step of a march; and of one that is to be differenced


@dataclass(frozen=True)
class Response:
    """One march, and how its integrals follow Newton's unknowns. Being linear in them, it keeps the balances."""

    vector: Array
    passed: Passed
    jacobian: dict[str, Array]  # of each of `layer.INTEGRALS`, with a row for each unknown

    def at(self, vectors: Array) -> Passed:
        moved = vectors - self.vector
        changes = {name: np.tensordot(moved, slope, axes=1) for name, slope in self.jacobian.items()}
        return replace(self.passed, **{name: getattr(self.passed, name) + change for name, change in changes.items()})

    def extrapolated(self, coarser: "Response") -> "Response":
        """Richardson's limit, from a march with half the steps and cells."""
        rough = coarser.at(self.vector[None])
        limits = {name: richardson(getattr(rough, name), getattr(self.passed, name)) for name in layer.INTEGRALS}
        return replace(self, passed=replace(self.passed, **limits))


@dataclass(frozen=True)
class _Films:
    """n films that are to be marched side by side."""

    along: Array  # (n, stations, m) the streams' unknowns
    entering: Array  # (n, m)
    length: Array  # (n,)


def linearise(model: FilmBalances, profile: Profile, steps: Array, refinement: int) -> Response:
    """By finite differences of these `steps`, in the same batch as the march itself.

    The uptake hardly feels the gas's water and temperature, or the liquid's flow, so those derivatives are zero.
    """
    vector, streams = model.pack(profile), model.streams
    if not vector.size:
        return Response(vector, march(model, profile, vector[None], refinement), {})
    felt = ~model.among(profile, streams.steam, streams.gas_temperature, streams.liquid_flow)
    films = _films(model, profile, np.vstack([vector, vector + np.diag(steps)[felt]]), refinement)
    own, mirrored = _reflected(model, take_rows(films, slice(1)))
    # The Jacobian is that beside the mirror image, lifted so that no difference takes the gas below zero.
    flows = films.along[..., streams.gas]
    changes = flows - flows[0]
    flows[:] = _mirror(flows[0]) - changes.min(axis=0) + changes
    films.entering[:] += (1 + IMAGE) * _lacking(model, films.entering[:1])
    batch = _Films(*(np.concatenate(pair) for pair in zip(vars(own).values(), vars(films).values(), strict=True)))
    count, first = len(batch.length), len(own.length)
    parts = np.array_split(np.arange(count), min(batch.along[..., 0].size // ROWS_AT_ONCE + 1, count // 2))
    marches = [_march(model, profile, take_rows(batch, rows), refinement, differenced=True) for rows in parts]
    jacobian = {}
    for name in layer.INTEGRALS:
        table = np.concatenate([getattr(each, name) for each in marches])[first:]
        jacobian[name] = np.zeros((len(vector), *table.shape[1:]))
        jacobian[name][felt] = (table[1:] - table[0]) / steps[felt, None, None]
    return Response(vector, _continued(take_rows(marches[0], slice(first)), mirrored), jacobian)


def follow(model: FilmBalances, profile: Profile, near: Response, refinement: int) -> Response:
    """A new march, with the Jacobian of a nearby one."""
    vector = model.pack(profile)
    return Response(vector, march(model, profile, vector[None], refinement), near.jacobian)


def march(model: FilmBalances, profile: Profile, vectors: Array, refinement: int = 1) -> Passed:
    films, mirrored = _reflected(model, _films(model, profile, vectors, refinement))
    return _continued(_march(model, profile, films, refinement), mirrored)


def _films(model: FilmBalances, profile: Profile, vectors: Array, refinement: int) -> _Films:
    values, returned, length = model.unpack(profile, vectors)
    points = layer.coordinates(profile.mesh, refinement * model.fineness)
    shapes = profile.mesh.interpolate(np.eye(len(profile.values)), points)
    return _Films(shapes @ values, model.circuit.inlet(returned), length)


def _reflected(model: FilmBalances, films: _Films) -> tuple[_Films, Array]:
    """These films, followed by the mirror image of each in which an amount dips below zero; and which those are.

    A gas does so before the mesh resolves it, and so may a trace that a sump returns. The uptake f is continued along
    its tangent at u+, the nearest real state: f(u) = f(u+) - [f(u+ + e (u+ - u)) - f(u+)]/e. An image of full size
    would make f odd, and Newton's method would leap to and fro where a reagent runs out.
    """
    count, gas, lacking = len(films.length), model.streams.gas, _lacking(model, films.entering)
    mirrored = np.flatnonzero((films.along[:, 1:, gas] < 0).any(axis=(1, 2)) | lacking.any(axis=1))
    films = take_rows(films, np.append(np.arange(count), mirrored))
    films.along[count:, :, gas] = _mirror(films.along[count:, :, gas])
    films.entering[count:] += (1 + IMAGE) * lacking[mirrored]
    return films, mirrored


def _lacking(model: FilmBalances, entering: Array) -> Array:
    return model.streams.nearest_real(entering) - entering


def _mirror(flows: Array) -> Array:
    return np.maximum(flows, -IMAGE * flows)


def _continued(found: Passed, mirrored: Array) -> Passed:
    count = len(found.source) - len(mirrored)
    for name in layer.INTEGRALS:
        table = getattr(found, name)
        table[mirrored] += (table[mirrored] - table[count:]) / IMAGE
    return take_rows(found, slice(count))


def _conditions(model: FilmBalances, profile: Profile, films: _Films, points: Array) -> tuple[States, Array, Array]:
    """The states and the liquid's flow over its first, a row for each station of each film; and each one's Q/A."""
    along, entering, length = films.along, films.entering, films.length
    streams, film, mesh, count = model.streams, model.film, profile.mesh, len(along)
    phases, _, states = model.conditions(
        along.transpose(1, 0, 2).reshape(-1, streams.count),
        np.repeat(mesh.interpolate(profile.drift, points), count, axis=0),
        np.tile(length, len(points)),
        np.repeat(layer.root_area(points) ** 2, count),
    )
    feed = streams.phases(streams.nearest_real(streams.unknowns(entering)))
    states = replace(states, bulk=np.tile(feed.liquid.concentration, (len(points), 1)))
    area, flow = film.area(length), feed.liquid_flow
    swelling = phases.liquid_flow / np.tile(flow, len(points))
    if model.deep:
        factor = model.deepening(flow / area, take_rows(states, slice(count)))
        thickness = states.layer_thickness * np.tile(factor, len(points)) / (1.5 if film.parabolic else 1.0)
        states, flow = replace(states, layer_thickness=thickness), flow * factor
    return _at_constant_flow(model.problem.network, states, swelling), swelling, flow / area


def _at_constant_flow(network: Network, states: States, swelling: Array) -> States:
    """A film that gains or loses solvent evenly obeys the same equation in C Q/Q_0, with these constants."""
    factor = swelling[:, None]
    return replace(
        states,
        saturation=states.saturation * factor,
        gas_conductance=states.gas_conductance / factor,
        rate_constant=states.rate_constant / factor ** (network.orders.sum(axis=1) + 1),
        equilibrium_constant=states.equilibrium_constant * factor ** network.stoichiometry.sum(axis=1),
        layer_thickness=states.layer_thickness * swelling,
    )


def _march(model: FilmBalances, profile: Profile, films: _Films, refinement: int, differenced: bool = False) -> Passed:
    """The gas and the temperature are polynomials on each element, so the uptake enters their balances by moments."""
    network, mesh, parabolic = model.problem.network, profile.mesh, model.film.parabolic and not model.deep
    refinement *= model.fineness
    points, area, count = layer.coordinates(mesh, refinement), model.film.area(films.length), len(films.length)
    states, swelling, flow_per_area = _conditions(model, profile, films, points)
    stations = np.append(layer.root_area(points[:-1]), 1.0)
    time = states.layer_thickness / np.tile(flow_per_area * (1.5 if parabolic else 1.0), len(points))
    peak = states.saturation.reshape(len(points), count, -1).max(axis=0)
    marked = replace(states, saturation=np.maximum(states.saturation, np.tile(FAINT * peak, (len(points), 1))))
    steepness = grid.steepness(network, marked, time).reshape(-1, count)[1:].max(axis=0)
    conditions = [take_rows(states, slice(first, first + count)) for first in range(0, len(swelling), count)]
    path = marching.LayerPath(
        stations, conditions, flow_per_area, parabolic, steepness, family=count if differenced else 1
    )
    tolerance = DIFFERENCED_TOLERANCE if differenced else STEP_TOLERANCE
    marched = marching.march(network, path, layer.CELLS * refinement, tolerance)

    amounts = np.concatenate([marched.uptake, marched.reacted], axis=2) * area[:, None, None]
    amounts[marched.failed] = np.nan
    shapes = mesh.interpolate(np.eye(len(mesh.nodes)), (points[1:] + points[:-1]) / 2)
    swelling = swelling.reshape(-1, count).T[:, 1:, None]
    surface, coarse = marched.surface / swelling, slice(refinement - 1, None, refinement)

    def gathered(values: Array) -> Array:
        return values.reshape(count, -1, refinement, values.shape[2]).sum(axis=2)

    return Passed(
        source=(shapes / mesh.weights).T @ amounts,
        amounts=gathered(amounts),
        exposure=gathered(marched.exposure / swelling),
        flux=marched.flux[:, coarse],
        surface=surface[:, coarse],
        depth=marched.depth / swelling[:, -1],
        concentration=marched.concentration / swelling[:, -1:],
    )
