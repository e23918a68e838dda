"""The grid across a marching layer: fine where the gas reacts, and growing as it penetrates."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from column_design.arrays import Array
from column_design.micro.film.scalar_equation import FilmGroups, estimate
from column_design.micro.flux import TINY, States
from column_design.micro.kernels.single_reaction import SingleReaction, single_reaction
from column_design.micro.scales import front_ratio, reaction_depth
from column_design.properties.reactions.network import Network

_STEEPEST = 1e7
_NODES = 20_000  # laid out at once, so that they stay in the cache
_INNER, _OUTER = 0.7, 3.0  # the grid's two depths, over those of the thinnest feature and of the fastest species


class LayerGrid(NamedTuple):
    """Nodes from the surface to the wall, in units of the thickness.

    Faces lie halfway between them in the grid's own measure. Volumes and spacings then grow alike, so the stretching
    itself puts no error in a flux.
    """

    depth: Array  # (n, cells + 1)
    spacing: Array  # (n, cells)
    width: Array  # (n, cells + 1) of each node's volume
    passed: Array  # (n, cells) the part of the flow between the surface and each face
    share: Array  # (n, cells + 1) the part of the flow in each node's volume


def moving_grids(
    network: Network,
    stations: Array,
    conditions: Sequence[States],
    flow_per_area: Array,
    parabolic: bool,
    cells: int,
    steep: Array,
) -> Iterator[LayerGrid]:
    """The grid at the end of each step, with nodes evenly spaced in ln((xi + inner)/(xi + outer))."""
    moves = network.volatile | network.stoichiometry.any(axis=0)
    diffusivity = np.array([states.diffusivity for states in conditions[1:]])[..., moves]
    thickness = np.array([states.layer_thickness for states in conditions[1:]])
    surface_flow = flow_per_area * (1.5 if parabolic else 1.0)
    exposure = np.diff(stations**2)[:, None] / (thickness * surface_flow)
    slowest, fastest = (np.sqrt(np.cumsum(pick(diffusivity, axis=2) * exposure, axis=0)) for pick in (np.min, np.max))
    place = np.arange(2 * cells) / (2 * cells)
    inner, outer = (steep / (_INNER * slowest))[..., None], 1 / (_OUTER * fastest)[..., None]
    together = max(_NODES // (len(steep) * cells + 1), 1)
    for first in range(0, len(inner), together):
        near, far = inner[first : first + together], outer[first : first + together]
        grown = np.expm1((np.log1p(near) - np.log1p(far)) * place)
        depth = np.ones((*near.shape[:2], 2 * cells + 1))
        depth[..., :-1] = grown / (near - far - far * grown)
        yield from map(LayerGrid, *_volumes(depth, parabolic))


def _volumes(places: Array, parabolic: bool) -> tuple[Array, ...]:
    """The fields of a `LayerGrid`, for several steps at once, from the depths of nodes and faces in turn."""
    depth = places[..., ::2]
    faces = np.concatenate([places[..., :1], places[..., 1::2], places[..., -1:]], axis=2)
    width = np.diff(faces)
    passed = faces * (1.5 - 0.5 * faces * faces) if parabolic else faces
    return depth, np.diff(depth), width, passed[..., 1:-1], np.diff(passed) if parabolic else width


def steepness(network: Network, states: States, time: Array) -> Array:
    """(n,) how many times thinner than the slowest species' penetration depth the reaction zone is after `time`."""
    moves = network.volatile | network.stoichiometry.any(axis=0)
    slowest = np.sqrt(states.diffusivity[:, moves].min(axis=1) * time)
    reaction = single_reaction(network)
    with np.errstate(all="ignore"):
        if reaction is not None:
            reach = np.sqrt(states.diffusivity[:, reaction.gas] * time)
            ratio = (_enhancement(reaction, states, reach) - 1) * slowest / reach
        else:
            front = np.minimum(front_ratio(network, states), 10.0) * network.instantaneous.any()
            ratio = np.hypot(slowest / reaction_depth(network, states), front)
    return np.hypot(1.0, np.fmin(ratio, _STEEPEST))


def _enhancement(reaction: SingleReaction, states: States, reach: Array) -> Array:
    """An explicit estimate of E, from the film that is as thick as the gas reaches."""
    gas, reagent = reaction.gas, reaction.reagent
    diffusivity, saturation, dissolved = states.diffusivity[:, gas], states.saturation[:, gas], states.bulk[:, gas]
    frequency = reaction.gas_coefficient * states.rate_constant.sum(axis=1) * 2 / (1 + reaction.gas_order)
    supply = _STEEPEST**2 * (saturation + dissolved) + TINY
    if reagent is not None:
        frequency = frequency * states.bulk[:, reagent] ** reaction.reagent_order
        supply = (
            states.bulk[:, reagent] * np.sqrt(states.diffusivity[:, reagent] / diffusivity) / -reaction.yields[reagent]
        )
    resistance = diffusivity / (reach * states.gas_conductance[:, gas])
    surface = saturation
    for _ in range(1 if reaction.gas_order == 1 else 3):
        hatta = reach * np.sqrt(frequency * (surface + dissolved) ** (reaction.gas_order - 1) / diffusivity)
        film = FilmGroups(np.fmin(hatta, _STEEPEST), supply + TINY, saturation, dissolved, resistance)
        _, surface, enhancement = estimate(film)
    return enhancement
