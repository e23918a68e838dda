"""Whether a refusal is true, as shown by balances and by ratings that share nothing with the search that refused.

A size that is sought is refused rightly if no rating meets the target, up to the largest equipment that has an answer.
Equipment of a given size is refused rightly if, when one input is eased until there is an answer, what the refusal
blames is near its limit there, and by its trend passes that limit at the input as given.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import getitem
from typing import Any

import column_design as cd
from column_design.case.target_rules import open_sizes
from column_design.case.variables import variable
from correlations import water

Tree = dict[str, Any]
Rating = Tree | cd.ColumnDesignError

SIZES = (0.03, 1.0, 30.0, 1000.0)  # m
STUB, TALL, FAR = 1e-4, 30.0, 100.0  # m
BOILED = (0.02, 0.1, 0.4, 1.0)  # duties, as the share of the liquid that each would boil
LATENT_HEAT, STEAM_HEAT = 2.2e6, 2.6e6  # J/kg; the second, at most, from superheated steam to the cold feed
LEAST_HEAT_CAPACITY = 3.1e3  # J/(kg K)
NEAR, REACHED = 0.7, 0.97  # of a limit
HALVINGS = 4
LAMINAR = ("wetted-wall", "disk", "jet")


class Doubt(Exception):
    """The refusal is not shown true."""


class Disproof(Doubt):
    """It is shown false."""


def prove(case: cd.Case, refusal: cd.ColumnDesignError) -> None:
    """Raises `Doubt` unless the case truly has no answer."""
    if not isinstance(refusal, cd.InfeasibleError):
        raise Doubt(f"a rating ended with: {refusal}")
    key, message = refusal.faults[0].key, str(refusal)
    if case.get("contactor.type") in LAMINAR and case.get("model.theory") == "penetration" and "no size" in message:
        case = case.replace({"model.theory": "auto"})  # a deep liquid knows nothing of the equilibrium that is blamed
    stages = [f"stages.{name}." for name in case.names("stages")]
    if "find" in case:
        _no_value(case, message)
    elif pure := re.search(r"the gas is pure (\S+),", message):
        if variable(case, f"gas.composition.{pure[1]}").value < 1:
            raise Doubt("the gas has a carrier")
    elif "regenerator" in case and (sought := _open(case, "regenerator.")):
        _no_regenerator(case, sought[0])
    elif "nothing to size" in message or "add none" in message:
        _needs_nothing(case, [size for table in stages or [""] for size in _open(case, table)], key)
    elif sought := [size for table in stages or [""] for size in _open(case, table)]:
        named = [float(size) * factor for size in re.findall(r"near ([\d.]+) m\b", message) for factor in (0.5, 1, 2)]
        if key.endswith(("diameter", "pressure_gradient")) and not isinstance(
            stub := _sized(case, sought[0], STUB), dict
        ):
            return prove(_with_size(case, sought[0], STUB), stub)
        _no_size(case, sought[0], _meets, named)
    else:
        table = next((table for table in stages if table[:-1] in message), "")
        _past_an_edge(case, "regenerator." if key.startswith("regenerator.") else table, message)


def _rated(case: cd.Case) -> Rating:
    try:
        return cd.solve(case, compare="none", profiles=False).to_dict()
    except cd.ColumnDesignError as error:
        return error


def _meets(tree: Tree) -> bool:
    return all(target["met"] for target in (tree.get("targets") or {"": tree["target"]}).values())


def _usage(tree: Any) -> float:
    return float((tree.get("target") or {}).get("usage") or math.nan)


def _open(case: cd.Case, table: str) -> list[str]:
    duty = f"{table}reboiler.duty"
    return open_sizes(case, table) + [duty] * (f"{table}reboiler" in case and duty not in case)


def _with_size(case: cd.Case, key: str, size: float) -> cd.Case:
    if key.endswith("duty"):
        return case.replace({key: f"{size * _liquid_mass(case) * LATENT_HEAT} W"})
    return case.replace({key: f"{size + (case.get('contactor.inner_radius') or 0.0)} m"})


def _sized(case: cd.Case, key: str, size: float) -> Rating:
    return _rated(_with_size(case, key, size))


def _liquid_mass(case: cd.Case) -> float:
    """In kg/s, at water's density where it is given by volume."""
    flow = variable(case, "liquid.flow")
    return flow.value * (1.0 if flow.unit == "kg/s" else 1e3)


def _no_size(case: cd.Case, key: str, will_do: Callable[[Tree], bool], more: Iterable[float] = ()) -> None:
    ratings: dict[float, Rating] = {}

    def rate(size: float) -> bool:
        ratings[size] = rating = _sized(case, key, size)
        if isinstance(rating, dict) and will_do(rating):
            raise Disproof(f"a {key} of {_with_size(case, key, size).get(key):.3g} will do")
        return isinstance(rating, dict)

    sizes = BOILED if key.endswith("duty") else (*SIZES, *more)
    answered = [size for size in sizes if rate(size)] or [STUB] * rate(STUB)
    if not answered:
        size = 1.0 if key.endswith("duty") or "condenses" in str(ratings[1.0]) else STUB
        return prove(_with_size(case, key, size), ratings[size])  # type: ignore[arg-type]
    if (low := max(answered)) == max(sizes):
        return
    high = min(size for size in ratings if size > low)
    for _ in range(HALVINGS):
        if low >= FAR and isinstance(ratings[high], cd.ConvergenceError):
            return
        middle = math.sqrt(low * high)
        if (has_answer := rate(middle)) and low >= TALL and _usage(ratings[middle]) > REACHED * _usage(ratings[low]):
            return  # it has stopped gaining
        low, high = (middle, high) if has_answer else (low, middle)
    high = min((size for size in ratings if size > low and isinstance(ratings[size], cd.InfeasibleError)), default=high)
    prove(_with_size(case, key, high), ratings[high])  # type: ignore[arg-type]


def _needs_nothing(case: cd.Case, sought: list[str], key: str) -> None:
    stub = _sized(case, sought[0], 1e-9)
    if not isinstance(stub, dict):
        return prove(_with_size(case, sought[0], 1e-9), stub)
    if not _meets(stub):
        raise Disproof(f"with next to no equipment, {key} is missed")


def _no_regenerator(case: cd.Case, key: str) -> None:
    """The lean liquid is given. None returns it as lean, in what the absorber adds most of."""
    absorber = case.replace({"regenerator": None})
    if not isinstance(alone := _rated(absorber), dict):
        return prove(absorber, alone)
    lean, rich = alone["liquid_in"]["composition"], alone["liquid_out"]["composition"]
    oxygen = alone["solutes"]["H2S"]["absorbed"] / 2 if case.get("system") == "lo-cat" else 0.0  # to make S and water
    if oxygen and 0.21 * variable(case, "regenerator.gas.flow").value < oxygen:
        return
    name = max((name for name in lean if lean[name] > 0), key=lambda name: rich[name] - lean[name])
    built = case.replace({"contactor.height": f"{alone['contactor']['height']} m"})
    _no_size(built, key, lambda tree: tree["liquid_in"]["composition"][name] <= lean[name])


def _no_value(case: cd.Case, message: str) -> None:
    """None in the range that was searched keeps to the targets and below flooding; or its far end still does."""
    question = "find.most" if "find.most" in case else "find.least"
    moved, plain = variable(case, case.get(question)), case.replace({"find": None})

    def holds(steps: float) -> bool:
        tree = _rated(plain.replace(moved.changes(moved.moved(steps * math.log(10)), 7)))
        return isinstance(tree, dict) and _meets(tree) and (tree["contactor"].get("flood_fraction") or 0.0) <= 0.8

    if "still holds" in message:
        if not holds(3.9 if question == "find.most" else -3.9):
            raise Doubt("a target is missed at the end of the range")
    elif found := next((steps for steps in (1e-9, -0.5, 0.5, -1, 1, -2, 2, -3.9, 3.9) if holds(steps)), None):
        raise Disproof(f"{10**found:.3g} times the {moved.key} will do")


@dataclass(frozen=True)
class _Edge:
    """`factor` on `key` eases the case. `usage` is 1 where what the refusal blames is at its limit."""

    key: str
    factor: float
    usage: Callable[[Tree], float]


def _lost(phase: str, key: str) -> Callable[[Tree], float]:
    return lambda tree: 1 - tree[f"{phase}_out"][key] / tree[f"{phase}_in"][key]


def _flooding(tree: Tree) -> float:
    """By the packing's limit, or by a gradient of half the liquid's head."""
    bed = tree["contactor"]
    inlet, outlet = tree["gas_in"]["pressure"], tree["gas_out"]["pressure"]
    gradient = (inlet**2 - outlet**2) / (2 * outlet * bed["height"])  # at the top, where it is steepest
    return float(max(bed["flood_fraction"], (gradient / (0.5 * 9.81 * tree["liquid_in"]["density"])) ** 0.25))


def _boiling(tree: Tree) -> float:
    return float(water.vapour_pressure(tree["contactor"]["peak_temperature"]) / tree["gas_out"]["pressure"])


def _condensed(tree: Tree) -> float:
    steam = tree["reboiler"]["duty"] / LATENT_HEAT if "reboiler" in tree else tree["gas_in"]["mass_flow"]
    return float(1 - tree["gas_out"]["mass_flow"] / steam)


def _gained(tree: Tree) -> float:
    return float(1 - tree["recirculation"]["make_up"] / tree["recirculation"]["bleed"])


def _bled(tree: Tree) -> float:
    return float(tree["recirculation"]["bleed"] / tree["liquid_out"]["flow"])


_FLOODS = _Edge("contactor.diameter", 1.5, _flooding)
_SPENDS_PRESSURE = _Edge("size", 0.4, lambda tree: _lost("gas", "pressure")(tree) / 0.5)
_OVERFLOWS = _Edge("recirculation.bleed", 3.0, _gained)
_EDGES = {
    "the bed floods|the tubes flood": _FLOODS,
    "more than half of the gas's pressure": _SPENDS_PRESSURE,
    "include the liquid's head": _Edge("size", 0.5, lambda tree: _lost("gas", "pressure")(tree) / 0.75),
    "the gas has no carrier": _Edge("size", 0.1, _lost("gas", "flow")),
    "dries out": _Edge("size", 0.25, lambda tree: _lost("liquid", "flow")(tree) / 0.95),
    "liquid boils": _Edge("liquid.flow", 2.0, _boiling),
    "the liquid gains more|is too small: at": _OVERFLOWS,
    "exceeds the liquid that leaves": _Edge("recirculation.dissolved_solids", 1.5, _bled),
    "all of it condenses": _Edge("steam", 1.6, _condensed),
}


def _edge_of(ending: Rating | str) -> _Edge | None:
    message = "" if isinstance(ending, dict) else str(ending)
    return next((edge for words, edge in _EDGES.items() if re.search(words, message)), None)


def _past_an_edge(case: cd.Case, table: str, message: str) -> None:
    if "would boil off" in message:
        duty = case.get(f"{table}reboiler.duty")
        amines = (f"liquid.composition.{name}" for name in ("MEA", "MDEA"))
        of_water = 1 - sum(variable(case, key).value for key in amines if key in case)  # by mass
        if duty < 0.55 * of_water * _liquid_mass(case) * LATENT_HEAT:
            raise Disproof("the duty would not boil off so much")
        return
    if table.startswith("stages"):  # what follows it cannot matter
        last = case.get(f"{table}position")
        later = [f"stages.{name}" for name in case.names("stages") if case.get(f"stages.{name}.position") > last]
        case = case.replace(dict.fromkeys([*later, "targets"]))
    if "Bringing the feed to its bubble point" in message and _stays_below_boiling(case, table):
        return
    if "floods before that" in message:
        return _too_steep(case, table)
    if "the tank runs dry" in message:
        return _runs_dry(case, table)
    if (edge := _edge_of(message)) is None:
        raise Doubt(f"nothing here tests: {message}")
    for extra in ("batch", "contactor.maldistribution"):  # what the fresh liquid, spread evenly, cannot do
        if table + extra in case and _edge_of(_rated(plain := case.replace({table + extra: None}))) is edge:
            case = plain
    if edge is _OVERFLOWS and _edge_of(_rated(_once_through(case, table))) is edge:
        edge = _Edge("size", 0.4, _gained)  # no bleed would do
    if edge is _FLOODS and (diameter := f"{table}contactor.diameter") not in case:  # it is the even column's
        even = _rated(case.replace({f"{table}contactor.maldistribution": None}))
        if isinstance(even, dict):
            found = reduce(getitem, table.split(".")[:-1], even)["contactor"]["diameter"]
            case = case.replace({diameter: f"{found} m"})
    meant = {
        "size": ("contactor.height", "contactor.outer_radius", "contactor.beds.lower.height"),
        "steam": ("reboiler.duty", "gas.flow"),
    }
    key = next((table + key for key in meant.get(edge.key, [edge.key]) if table + key in case), None)
    if key is None:
        raise Doubt(f"the case has no {edge.key} to ease: {message}")
    if edge is _FLOODS:
        case = next((each for each in _flooding_parts(case, table) if _edge_of(_rated(each)) is edge), case)
    _walk(case.replace({f"{table}condenser": None}), key, edge, table.split(".")[:-1])


def _flooding_parts(case: cd.Case, table: str) -> Iterator[cd.Case]:
    """A bed mostly floods at its feeds already; and an uneven one, in its wetter half."""
    beds = [f"{table}contactor.beds.{name}.height" for name in case.names(f"{table}contactor.beds")]
    stubs = {key: f"{STUB} m" for key in beds or [f"{table}contactor.height"] if key in case}
    yield case.replace(stubs)
    if (share := case.get(key := f"{table}contactor.maldistribution")) and f"{table}recirculation" not in case:
        flow = variable(case, f"{table}liquid.flow")
        yield case.replace({key: None, **flow.changes(flow.value * (1 + share), 7)})


def _runs_dry(case: cd.Case, table: str) -> None:
    """One pass of the fresh liquid loses enough to empty the tank in that time."""
    if not isinstance(tree := _rated(case.replace({f"{table}batch": None})), dict):
        raise Doubt(f"with no tank it ends with: {tree}")
    tree = reduce(getitem, table.split(".")[:-1], tree)
    lost = (tree["liquid_in"]["flow"] - tree["liquid_out"]["flow"]) * case.get(f"{table}batch.duration")
    if lost < NEAR * case.get(f"{table}batch.volume"):
        raise Doubt(f"one pass would take only {lost:.3g} m3 in that time")


def _once_through(case: cd.Case, table: str) -> cd.Case:
    """With all but a little of the circulation bled."""
    flow = case.to_dict()
    for name in [*table.split(".")[:-1], "liquid", "flow"]:
        flow = flow[name]
    number, unit = str(flow).split(" ", 1)
    return case.replace({f"{table}recirculation.bleed": f"{0.9 * float(number)} {unit}"})


def _stays_below_boiling(case: cd.Case, table: str) -> bool:
    """With all of the steam's heat, at a heat capacity below that of any of these liquids."""
    liquid, mass = case.to_dict()["liquid"], _liquid_mass(case)
    temperature = case.get("liquid.temperature")
    if table:
        if f"{table}exchanger" in case or not isinstance(alone := _rated(case.replace({"regenerator": None})), dict):
            return False
        liquid, temperature = liquid | {"loading": alone["liquid_out"]["loading"]}, alone["liquid_out"]["temperature"]
    heat = case.get(f"{table}reboiler.duty") or variable(case, "gas.flow").value * STEAM_HEAT
    warmed = liquid | {"temperature": f"{(hottest := temperature + heat / (mass * LEAST_HEAT_CAPACITY))} K"}
    tree = _rated(cd.Case.from_dict({"system": case.get("system"), "liquid": warmed}))
    if not isinstance(tree, dict):
        return False
    gases = {"H2O": float(water.vapour_pressure(hottest))} | tree["liquid_in"]["partial_pressure"]
    return bool(sum(gases.values()) < (case.get(f"{table}reboiler.pressure") or case.get("gas.pressure")))


def _walk(case: cd.Case, key: str, edge: _Edge, path: list[str]) -> None:
    """In steps of the edge's factor, out to an answer and then back by halves."""
    moved, usages, refused, step = variable(case, key), dict[float, float](), 0.0, 1.0
    start = case.get("contactor.inner_radius") if key.endswith("radius") else 0.0
    for _ in range(16):
        tree = _rated(eased := case.replace(moved.changes(start + (moved.value - start) * edge.factor**step, 7)))
        if {edge, _edge_of(tree)} == {_FLOODS, _SPENDS_PRESSURE}:
            return prove(eased, tree)  # a narrower or a taller bed is worse in both
        if isinstance(tree, dict):
            usages[step] = edge.usage(reduce(getitem, path, tree))
            near, far = [*sorted(usages), math.nan][:2]
            trend = usages[near] + near * (usages[near] - usages.get(far, math.nan)) / (far - near)
            if usages[near] >= REACHED or (usages[near] >= NEAR and trend >= REACHED):
                return
        else:
            refused = step
        step = (refused + min(usages)) / 2 if usages else step + 1
        if usages and min(usages) - refused < 0.01:
            break
    found = f"uses {usages[min(usages)]:.3g} of the limit" if usages else f"ends with: {tree}"
    raise Doubt(f"with {key} eased by {edge.factor ** min(usages, default=refused):.3g}, it {found}")


def _too_steep(case: cd.Case, table: str) -> None:
    """At the brink of flooding, the gradient is less than the one that was asked for."""
    owner = table if f"{table}target.pressure_gradient" in case else ""
    asked = case.get(f"{owner}target.pressure_gradient")
    brink = case.replace({f"{owner}target.pressure_gradient": None, f"{owner}target.flood_fraction": "99.5 %"})
    brink = brink.replace({f"{table}contactor.maldistribution": None})  # the diameter is the even column's
    if not isinstance(tree := _rated(brink), dict) and f"{table}contactor.height" in case:
        tree = _sized(brink, f"{table}contactor.height", STUB)
    if not isinstance(tree, dict) and _edge_of(tree) is _OVERFLOWS:
        tree = _rated(_once_through(brink, table))
    if not isinstance(tree, dict):
        raise Doubt(f"at the brink of flooding it ends with: {tree}")
    bed = reduce(getitem, table.split(".")[:-1], tree)["contactor"]
    if bed["pressure_drop"] / bed["height"] > asked:
        raise Disproof("the bed takes that gradient before it floods")
