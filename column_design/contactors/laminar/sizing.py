"""The length of a marched film that meets a target, or the reason that none does."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.laminar import layer, uptake
from column_design.contactors.laminar.balances import ORDER, FilmBalances, Profile
from column_design.contactors.laminar.newton import Solved, solve
from column_design.contactors.laminar.rating import FIRST_MESH, rate
from column_design.contactors.sizing import feasibility
from column_design.contactors.sizing.search import GROWTH, LARGEST, GasUsedUp, Miss, Trial, bracket, close_in
from column_design.contactors.target import Bracketed
from column_design.errors import InfeasibleError
from column_design.numerics.collocation import Mesh, NotConverged

FIRST_LENGTH = 0.3  # m
SURVEYED = np.geomspace(3e-3, 30, 7)  # m; then up to the longest, or four decades below
MOST_INHERITED = 9  # elements: a mesh only grows, so beyond this a trial does better to start afresh
UNITS_PER_ELEMENT = 1.5  # transfer units


def size(model: FilmBalances) -> Solved:
    """With the length as one more unknown of Newton's method; failing that, by a search."""
    assert model.goal is not None
    model.goal.require_sizable()
    pinched = feasibility.screen(model.problem, model.goal)
    guess = _guess(model)
    if guess is None:
        return _search(model, FIRST_LENGTH, pinched)
    with suppress(NotConverged):
        return _freed(model, guess)
    # From below: a film that is too long is harder to solve, and where its solute runs out may not be rated at all.
    if not pinched:
        with suppress(NotConverged, InfeasibleError):
            return _freed(model, rate(model, guess.length / GROWTH, retreats=0).profile)
    return _search(model, guess.length / GROWTH**2, pinched)


def _freed(model: FilmBalances, guess: Profile) -> Solved:
    """A length beyond the largest is left to the search, which finds a smaller one or says why there is none."""
    solved = solve(model, replace(guess, sizing=True))
    if solved.profile.length > LARGEST:
        raise NotConverged("the length is beyond any practical one")
    return solved


def _guess(model: FilmBalances) -> Profile | None:
    """A gas that is cleaned falls exponentially to its target. The length is the least that takes up enough of it."""
    goal, streams = model.goal, model.streams
    assert goal is not None
    guess = model.flat(FIRST_MESH, FIRST_LENGTH)
    if not (goal.in_liquid or goal.rising):
        units, points = goal.shortfall(goal.initial), np.linspace(0, 1, 101)
        # Edges at equal steps of a blend of the transfer units and the coordinate.
        progress = FIRST_MESH.size * points + units / UNITS_PER_ELEMENT * layer.root_area(points) ** 2
        edges = np.interp(np.linspace(0, progress[-1], round(progress[-1]) + 1), progress, points)
        guess = model.flat(Mesh(edges, ORDER), FIRST_LENGTH)
        passed = layer.root_area(guess.mesh.nodes) ** 2
        fall = np.exp(-units * (1 - passed if model.counter_current else passed))
        guess.values[:, np.searchsorted(streams.solutes, goal.target.solute)] *= fall
    guess, lengths = replace(guess, sizing=True), SURVEYED
    progress = _progress(model, guess, lengths)
    if progress[0] >= 1 or 0 < progress[-2] * (1 + 1e-3) < progress[-1] < 1:
        lengths = lengths * (1e-4 if progress[0] >= 1 else LARGEST / lengths[-1])
        progress = _progress(model, guess, lengths)
    first = int(np.argmax(progress >= 1))
    if not (first and progress[first - 1] > 0):
        return None
    around = slice(first - 1, first + 1)
    return replace(guess, length=float(np.exp(np.interp(0.0, np.log(progress[around]), np.log(lengths[around])))))


def _progress(model: FilmBalances, guess: Profile, lengths: Array) -> Array:
    """The share of the duty that a film of each length would do beside this gas; 0 where it cannot be marched."""
    goal, streams = model.goal, model.streams
    assert goal is not None
    vectors = np.tile(model.pack(guess), (len(lengths), 1))
    vectors[:, -1] = np.log(lengths)
    found = model.evaluate(guess, vectors, uptake.march(model, guess, vectors))
    leaving = found.leaving.copy()
    leaving[:, streams.gas] = (found.entering + guess.mesh.weights @ found.source)[:, streams.gas]
    leaving = np.where(np.isfinite(leaving).all(axis=1, keepdims=True), leaving, found.entering)
    return (goal.initial - streams.left(goal, leaving)) / (goal.initial - goal.allowed)


def _search(model: FilmBalances, first: float, pinched: bool) -> Solved:
    """Bracket the length by rating, and close in on it."""
    goal, film = model.goal, model.film
    assert goal is not None
    noun, short = film.size_name.replace("_", " "), []

    def trial(length: float, near: Trial | None) -> Trial:
        start = near.solution.profile if near and near.solution else None
        try:
            solved = rate(model, length, start if start and start.mesh.size <= MOST_INHERITED else None)
        except GasUsedUp:
            return Trial(length, None, 0.0, -np.inf)
        found = Trial.of(goal, length, solved, model.streams.left(goal, solved.found.leaving))
        if found.shortfall > 0:
            short.append(found)
        return found

    def free(near: Trial) -> Trial:
        """Not from a film in which the solute has run out, for its outlet no longer feels the length."""
        start = near if near.shortfall > -1 else max(short, key=lambda each: each.size)
        solved = solve(model, replace(start.solution.profile, sizing=True))
        return Trial(solved.profile.length, solved, goal.allowed, 0.0)

    found = bracket(goal, trial, first, pinched=pinched)
    if isinstance(found, Miss):
        phases = model.streams.phases(model.streams.nearest_real(found.best.solution.profile.values))
        raise found.refusal(goal, phases.gas, phases.liquid, noun, film.start)
    if model.problem.purpose == "remedy":
        raise Bracketed
    return close_in(trial, *found, free).solution
