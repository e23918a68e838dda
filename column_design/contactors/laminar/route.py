"""Which way a film is solved: marched unmixed along its path, or as a mixed liquid by the column's solver."""

from dataclasses import replace

import numpy as np

from column_design.checks import Check, judge
from column_design.contactors.balances import humidifier
from column_design.contactors.balances.findings import reporting
from column_design.contactors.laminar import findings
from column_design.contactors.laminar.balances import FilmBalances
from column_design.contactors.laminar.film import Film
from column_design.contactors.laminar.newton import Solved
from column_design.contactors.laminar.procedure import overshoots, solve_marched
from column_design.contactors.laminar.sizing import FIRST_LENGTH
from column_design.contactors.outcome import Outcome
from column_design.errors import ColumnDesignError, ConvergenceError
from column_design.figures import marked
from column_design.micro.flux import Theory
from column_design.micro.theories import choice
from column_design.numerics.collocation import NotConverged

AGREEMENT = 0.02  # a forced theory that lies further than this from the finite layer is warned of
RANGE = "theory-range"


def solve_film(film: Film) -> Outcome:
    problem, theory = film.problem, film.problem.model.theory
    flows = film.feed_flows(film.length or FIRST_LENGTH)
    film.assess(flows)  # refuses a tube that floods
    if not film.smooth or problem.transfer.liquid_coefficient is not None or humidifier.applies(problem):
        return _mixed(film)
    if not problem.has_ordinary_interface:
        return _heated(film)
    if theory in ("auto", "finite-layer"):
        return _marched(film)
    if theory != "penetration":
        return _compared(film, _mixed(film))
    if (found := _penetration(film)) is None:
        found = _mixed(film)
        found = replace(found, fallbacks=(*found.fallbacks, "mixed-liquid"))
    return _compared(film, found)


def _solve(model: FilmBalances) -> tuple[Solved, float]:
    film = model.film
    model.streams.require_gas_coefficient(film.coefficients(film.feed_flows(FIRST_LENGTH)).gas_coefficient)
    return solve_marched(model)


@reporting()
def _marched(film: Film) -> Outcome:
    """The film as it is. Where it is as good as deep, the answer is the penetration theory's, and is called so."""
    model = FilmBalances(film)
    solved, error = _solve(model)
    theory = Theory("finite-layer", "parabolic" if film.parabolic else "plug")
    reason = "The film is smooth and is never mixed, so the finite layer is marched along its whole path."
    found = findings.outcome(model, solved, theory, reason, error)
    criteria = choice.criteria(film.problem.network, found.stations.states)
    if film.deep and film.problem.model.theory == "auto" and criteria and criteria.met:
        reason = "A laminar jet makes one contact of known length, and is far deeper than the gas reaches."
        return replace(found, theory=Theory("penetration"), theory_reason=reason)
    return found


@reporting()
def _penetration(film: Film) -> Outcome | None:
    """One contact with a deep liquid; or None where that would take up more than the film could hold or carry."""
    model, problem = FilmBalances(film, deep=True), film.problem
    try:
        solved, error = _solve(model)
    except (NotConverged, ConvergenceError):
        return None
    profile, liquid = solved.profile, film.fresh.liquid
    states = model.conditions(profile.values[:1], profile.drift[:1], profile.length, np.zeros(1))[2]
    deepened = model.deepening(film.fresh.liquid_flow / film.area(profile.length), states)[0] > 1
    feed = states if problem.bleed else replace(states, bulk=liquid.concentration)
    rates = problem.network.rates(feed.bulk, feed.rate_constant, feed.equilibrium_constant)
    in_bulk = np.abs(rates).sum() * film.area(profile.length) * states.layer_thickness[0]
    # The liquid that was added to make the film deep must not react by itself.
    if deepened and in_bulk > 1e-6 * np.abs(solved.found.passed.amounts.sum(axis=1)).max():
        return None
    if overshoots(model, solved):
        return None
    reason = "The case asks for the penetration theory: the whole path is one contact with a deep liquid."
    return findings.outcome(model, solved, Theory("penetration"), reason, error)


def _mixed(film: Film, reason: str = "") -> Outcome:
    """As a packed bed, with the keys that only a bed has taken out."""
    from column_design.contactors.mixed import solve_column  # a smooth film need not wait for that import

    found = solve_column(film.problem, [film.changed(mixed=True)], [film.length])
    contactor, stations = found.contactor.copy(), found.stations
    length = contactor.pop("height")
    del contactor["gas_velocity"], contactor["liquid_load"]
    contactor |= film.assess(film.feed_flows(length)).contactor | {"flood_fraction": contactor["flood_fraction"]}
    columns = {key: values for key, values in stations.columns.items() if key not in ("interfacial_area", "holdup")}
    stations = replace(stations, position=film.position(length, stations.position / length), columns=columns)
    reason = reason or found.theory_reason
    if film.smooth and film.problem.transfer.liquid_coefficient is None:
        reason += (
            " The liquid is taken as mixed at each level, with the kL that gives this film's uptake without reaction."
        )
    return replace(found, stations=stations, contactor=contactor, theory_reason=reason)


def _heated(film: Film) -> Outcome:
    """A heated interface and Maxwell-Stefan diffusion are models of one place, and need a mixed liquid behind them."""
    problem, model = film.problem, film.problem.model
    if model.theory == "auto":
        model = replace(model, theory="film")
        cause = "A heated interface or Maxwell-Stefan diffusion is solved in the film theory."
        found = _mixed(film.changed(problem=replace(problem, model=model)), cause)
    else:
        found = _mixed(film)
    if problem.is_passing_step:
        return found
    cool = replace(problem.transfer, liquid_heat_coefficient=None)
    ordinary = film.changed(
        problem=replace(problem, model=replace(model, diffusion="fick"), transfer=cool, start=None),
        length=_length(film, found),
    )
    try:
        distance = _distance(ordinary, _mixed(ordinary))
    except ColumnDesignError as error:
        return _with_range_check(found, _no_comparison(error))
    finding = (
        "This smooth film is solved as a mixed liquid. With Fick's law and no heating of the interface, that puts "
        f"the uptake {100 * distance:+.1f} % from that of the finite layer, marched along the film"
    )
    return _with_range_check(found, judge(RANGE, abs(distance) <= AGREEMENT, finding, "Allow as much in the result"))


def _compared(film: Film, forced: Outcome) -> Outcome:
    """Say how far a forced theory lies from the finite layer, on equipment of the same size."""
    if film.problem.is_passing_step:
        return forced
    try:
        distance = _distance(film.changed(length=_length(film, forced)), forced)
    except ColumnDesignError as error:
        return _with_range_check(forced, _no_comparison(error))
    finding = (
        f"The {forced.theory.name} theory's uptake is {100 * distance:+.1f} % from that of the finite layer, "
        "marched along the film"
    )
    criteria = choice.criteria(film.problem.network, forced.stations.states)
    passes = abs(distance) <= AGREEMENT and criteria is not None and criteria.met
    return _with_range_check(forced, judge(RANGE, passes, finding, 'Set model.theory = "auto"'))


def _length(film: Film, found: Outcome) -> float:
    return found.contactor[film.size_name] - film.start


def _distance(film: Film, other: Outcome) -> float:
    """The relative difference of another uptake from the marched film's."""
    true = _marched(film).absorbed[film.reference]
    return float(other.absorbed[film.reference] / true - 1) if true else 0.0


def _no_comparison(error: ColumnDesignError) -> Check:
    return Check(RANGE, "warn", f"The finite layer has no answer to compare with: {marked(error.faults[0].message)}")


def _with_range_check(found: Outcome, check: Check) -> Outcome:
    return replace(found, checks=[*(each for each in found.checks if each.name != RANGE), check])
