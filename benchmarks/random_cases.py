"""Seeded, physically possible cases over every contactor, theory and system, many decades wide."""

from typing import Any

import numpy as np

Keys = dict[str, Any]

PACKINGS = ("25 mm metal Pall ring", "50 mm plastic Pall ring", "25 mm ceramic Raschig ring", "Mellapak 250Y")
KINETICS = {  # and how often each is drawn
    "none": 3,
    "first order": 2,
    "second order": 5,
    "instantaneous": 2,
    "zero order": 1,
    "power law": 1,
    "reversible": 1,
    "equilibrium": 1,
    "two gases": 1,
    "consecutive": 1,
}
CONTACTORS = {"point": 3, "packed": 12, "wetted-wall": 3, "disk": 1, "jet": 1}
THEORIES = {"auto": 8, "film": 6, "penetration": 2, "surface-renewal": 1, "finite-layer": 1}
# The gases of each system with their greatest mole fraction, and its reagent with the range of its wt%.
SYSTEMS: dict[str, tuple[dict[str, float], tuple[str, float, float] | None]] = {
    "lo-cat": ({"H2S": 0.1}, None),
    "co2-naoh": ({"CO2": 0.3}, ("NaOH", 0.05, 10)),
    "h2s-naoh": ({"H2S": 0.05, "CO2": 0.05}, ("NaOH", 0.05, 10)),
    "so2-water": ({"SO2": 0.1}, None),
    "so2-naoh": ({"SO2": 0.05}, ("NaOH", 0.05, 10)),
    "nh3-water": ({"NH3": 0.05}, None),
    "nh3-h2so4": ({"NH3": 0.05}, ("H2SO4", 0.05, 10)),
    "cl2-naoh": ({"Cl2": 0.1}, ("NaOH", 0.1, 10)),
    "hcl-water": ({"HCl": 0.02}, None),
    "hcl-naoh": ({"HCl": 0.02}, ("NaOH", 0.05, 10)),
    "co2-mea": ({"CO2": 0.3}, ("MEA", 20, 40)),
    "mdea": ({"H2S": 0.03, "CO2": 0.1}, ("MDEA", 30, 50)),
}
# For the system aqueous: the main gas and others that may join it, and the most wt% of each chemical in their liquor.
LIQUORS: list[tuple[tuple[str, ...], dict[str, float]]] = [
    (("HCl", "SO2", "HF", "HBr", "CO2"), {"NaOH": 5, "NaCl": 15}),
    (("SO2", "CO2", "HCl"), {"Na2SO3": 5, "NaHSO3": 10, "Na2SO4": 10}),
    (("HCl", "HF", "SO2"), {"HCl": 30}),
    (("NH3", "CO2"), {"H2SO4": 5, "(NH4)2SO4": 35}),
    (("H2S", "CH3SH", "CO2"), {"NaOH": 2, "NaOCl": 1}),
    (("H2S", "SO2"), {"NaOH": 0.5, "H2O2": 1}),
    (("H2S", "HCN", "CO2"), {"K2CO3": 20, "KHCO3": 5}),
    (("Cl2", "CO2"), {"NaHCO3": 2}),
    (("SO2", "CO2"), {"NaCl": 3, "MgCl2": 0.5, "NaHCO3": 0.02}),
]
# What may be dosed in place of being stated: its strength, and the range and the unit of its set point.
DOSED = {
    "NaOH": ("25 wt%", "pH", 6.5, 12.5, ""),
    "H2SO4": ("50 wt%", "pH", 1.5, 5.0, ""),
    "NaOCl": ("12.5 wt%", "residual", 100.0, 3000.0, "mg/L as Cl2"),
    "H2O2": ("35 wt%", "residual", 100.0, 3000.0, "mg/L"),
}


class Draw:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        """Evenly in the logarithm."""
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def text(self, low: float, high: float, unit: str) -> str:
        return f"{self.between(low, high):.5e} {unit}"

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def pick(self, options: Any) -> str:
        weights = np.array(list(options.values()), dtype=float) if isinstance(options, dict) else np.ones(len(options))
        return str(self.random.choice(list(options), p=weights / weights.sum()))


def random_case(seed: int) -> Keys:
    """Dotted keys, for `Case.from_dict`. The title names the kind of case."""
    draw = Draw(seed)
    contactor = draw.pick(CONTACTORS)
    if draw.chance(0.2):
        chemistry = draw.pick(list(SYSTEMS))
        keys = _system(draw, chemistry)
        if draw.chance(0.3):
            chemistry, keys = "aqueous", _aqueous(draw)
    else:
        chemistry = draw.pick(KINETICS)
        keys = _solute(draw) | _reactions(draw, chemistry)
    solute = next(key for key in keys if key.startswith("gas.composition.")).rsplit(".", 1)[1]
    keys |= {"format": 1, "title": f"{contactor}, {chemistry}", "contactor.type": contactor}
    keys["model.theory"] = draw.pick(THEORIES) if contactor in ("point", "packed") else "auto"
    if sum(key.startswith("gas.composition.") for key in keys) > 1:
        keys["transfer.reference_solute"] = solute
    if contactor == "point":
        return _phases(draw, keys | _point(draw) | _hot_interface(draw, chemistry, keys))
    keys |= _packed(draw, keys) if contactor == "packed" else _film(draw, contactor)
    if "gas.flow" in keys and draw.chance(0.35):
        del keys["contactor.outer_radius" if contactor == "disk" else "contactor.height"]
        keys |= {"target.solute": solute, "target.removal": f"{100 * (1 - draw.between(1e-6, 0.9)):.7f} %"}
    if contactor != "packed" and draw.chance(0.15):
        keys["model.theory"] = draw.pick(THEORIES)
    if contactor == "wetted-wall" and "system" in keys and draw.chance(0.3):
        keys |= {"model.heat": "cooled", "cooling.temperature": "20 degC"}
        keys["cooling.coefficient"] = draw.text(50, 2000, "W/(m2 K)")
    if keys.get("model.heat") == "adiabatic" and draw.chance(0.25):
        keys |= _two_beds(draw, keys.pop("contactor.height", None), keys["gas.temperature"])
    if contactor == "packed" and draw.chance(0.15):
        keys |= _hot_interface(draw, chemistry, keys)
    keys = _as_printed(draw, keys) if contactor == "packed" and "transfer.hL" not in keys else keys
    return _plant(draw, _phases(draw, keys))


def _as_printed(draw: Draw, keys: Keys) -> Keys:
    """Now and then: other packings, coefficients per volume, a diameter from a gradient, and uneven liquid."""
    if "contactor.packing" in keys and draw.chance(0.3):
        keys["contactor.packing"] = draw.pick(("2 in Tri-Packs", "IMTP 40", "38 mm ceramic Intalox saddles"))
    if "contactor.packing" in keys and draw.chance(0.1):
        del keys["contactor.diameter"]
        keys["target.pressure_gradient"] = draw.text(20, 600, "Pa/m")
    if draw.chance(0.12):
        name = draw.pick(("kGa", "KOGa", "KOLa", "HOG", "HOL"))
        keys.pop("transfer.kG", None)
        if name != "kGa":
            keys.pop("transfer.kL", None)
            keys["model.theory"] = "auto"
        span = (0.1, 10, "m") if name[0] == "H" else (0.05, 10, "1/s") if "G" in name else (1e-3, 0.1, "1/s")
        keys[f"transfer.{name}"] = draw.text(*span)
        if draw.chance(0.4):
            keys["transfer.measured_at"] = {"gas_load": "1 m/s", "liquid_load": draw.text(5, 50, "m3/(m2 h)")}
    if draw.chance(0.05):
        keys["contactor.maldistribution"] = draw.between(0.01, 0.6)
    return keys


def _phases(draw: Draw, keys: Keys) -> Keys:
    """Sometimes a real gas, another solvent or a solubility on mole fractions, or the pH and the Fe2 of an iron."""
    if draw.chance(0.1):
        keys |= {"model.equation_of_state": "peng-robinson", "gas.carrier": draw.pick(("air", "methane", "hydrogen"))}
        for name in {"A", "E"} & {key.split(".")[-1] for key in keys}:
            critical = {"critical_temperature": "270 K", "critical_pressure": "60 bar", "acentric_factor": 0.15}
            keys |= {f"species.{name}.{key}": value for key, value in critical.items()}
        if "system" in keys:
            keys["gas.pressure"] = draw.text(1, 30, "bar")
    if isinstance(henry := keys.get("species.A.henry"), str) and draw.chance(0.1):
        solvent, molar_density = (("water", 55e3), ("methanol", 24e3), ("TEG", 7.5e3))[int(draw.pick("012"))]
        if "liquid.composition.A" not in keys and (solvent != "methanol" or float(keys["gas.pressure"][:-3]) > 1e5):
            keys |= {"liquid.solvent": solvent, "species.A.henry": f"{float(henry.split()[0]) * molar_density:.5e} Pa"}
    if keys.get("system") == "lo-cat":
        keys |= {"liquid.pH": round(draw.random.uniform(6, 9), 2)} if draw.chance(0.4) else {}
        keys |= {"liquid.composition.NaHCO3": draw.text(0.01, 0.5, "M")} if draw.chance(0.3) else {}
        if draw.chance(0.3):
            keys |= {"liquid.composition.Fe2": draw.text(1, 50, "mol/m3"), "transfer.reference_solute": "H2S"}
    return keys


def _plant(draw: Draw, keys: Keys) -> Keys:
    """Sometimes a tank in place of the feed; or dosing, into the feed or a sump, whose solids may set its bleed."""
    flow, unit = keys["liquid.flow"].split()
    passing, sump = float(flow) / {"m3/h": 3600, "mL/s": 1e6}[unit], "recirculation.bleed" in keys
    if not sump and draw.chance(0.02) and not (may_strip(keys) and "target.removal" in keys):
        residence = draw.between(30, 3000)
        return keys | {
            "batch.volume": f"{passing * residence:.5e} m3",
            "batch.duration": f"{residence * draw.between(0.3, 30):.5e} s",
        }
    chemicals = [name for name in DOSED if f"liquid.composition.{name}" in keys]
    if chemicals and draw.chance(0.4):
        for name in chemicals:
            strength, point, low, high, unit = DOSED[name]
            del keys[f"liquid.composition.{name}"]
            held = draw.text(low, high, unit) if unit else round(draw.random.uniform(low, high), 2)
            keys |= {f"dosing.{name}.strength": strength, f"dosing.{name}.{point}": held}
        if not sump and draw.chance(0.7):
            solids = draw.chance(0.5) and not any(key.startswith("liquid.composition.") for key in keys)
            bleed = {"recirculation.bleed": f"{passing * draw.between(1e-3, 0.3):.5e} m3/s"}
            keys |= {"recirculation.dissolved_solids": draw.text(1, 15, "wt%")} if solids else bleed
    if any(key.startswith("recirculation.") for key in keys) and draw.chance(0.3):
        keys["recirculation.volume"] = f"{passing * draw.between(10, 1000):.5e} m3"
    return keys


def may_strip(keys: Keys) -> bool:
    """Whether the liquid may give up its solute. A removal is then the liquid's, and no target for a batch."""
    return "liquid.composition.A" in keys or any(key.startswith("liquid.loading.") for key in keys)


def _two_beds(draw: Draw, height: str | None, temperature: str) -> Keys:
    upper = {"position": 2, "height": draw.text(0.2, 5, "m"), "cooler_temperature": temperature}
    return {"contactor.beds": {"upper": upper, "lower": {"position": 1} | ({"height": height} if height else {})}}


def _hot_interface(draw: Draw, chemistry: str, keys: Keys) -> Keys:
    """The Maxwell-Stefan film or Fick's law, with the heat that the interface must conduct away."""
    if chemistry not in ("none", "first order", "second order") or not draw.chance(0.25):
        return {}
    hot = {
        "model.theory": "film",
        "model.diffusion": draw.pick(("fick", "maxwell-stefan", "maxwell-stefan-explicit")),
        "transfer.hL": draw.text(2e3, 5e4, "W/(m2 K)"),
        "species.A.heat_of_absorption": draw.text(5, 60, "kJ/mol"),
        "species.A.henry": {"value": keys["species.A.henry"], "at": keys["gas.temperature"], "enthalpy": "20 kJ/mol"},
    }
    return hot if chemistry == "none" else hot | {"reactions.main.heat": draw.text(5, 100, "kJ/mol")}


def _solute(draw: Draw) -> Keys:
    fraction = 1.0 if draw.chance(0.03) else draw.between(1e-8, 0.9)
    pressure = draw.between(0.5e5, 30e5)
    # The solubility is held to a dissolved mole fraction that a Fickian liquid could have.
    henry = max(draw.between(0.1, 1e5), fraction * pressure / 5000)
    keys = {
        "gas.pressure": f"{pressure:.5e} Pa",
        "gas.temperature": f"{draw.random.uniform(10, 60):.1f} degC",
        "gas.composition.A": fraction,
        "species.A.henry": f"{henry:.5e} Pa m3/mol",
        "species.A.diffusivity": draw.text(3e-10, 5e-9, "m2/s"),
    }
    if draw.chance(0.2):
        keys["liquid.composition.A"] = f"{min(fraction * pressure / henry * draw.between(1e-3, 100), 5000):.5e} mol/m3"
    return keys


def _reactions(draw: Draw, kind: str) -> Keys:
    def reaction(name: str, equation: str, rate: str, **more: Any) -> Keys:
        return {
            f"reactions.{name}.{key}": value
            for key, value in {"equation": equation, "rate_constant": rate, **more}.items()
        }

    def dissolved(name: str) -> Keys:
        return {f"species.{name}.diffusivity": draw.text(3e-10, 5e-9, "m2/s")}

    reagent = dissolved("B") | {"liquid.composition.B": draw.text(1e-2, 5e3, "mol/m3")}
    second_order, consumption = draw.text(1e-5, 1e6, "m3/(mol s)"), f"A + {draw.pick('123')} B -> products"
    match kind:
        case "first order":
            return reaction("main", "A -> products", draw.text(1e-4, 1e8, "1/s"))
        case "second order":
            return reagent | reaction("main", consumption, second_order)
        case "instantaneous":
            return reagent | reaction("main", consumption, "instantaneous")
        case "zero order":
            return reaction("main", "A -> products", draw.text(1e-4, 1e3, "mol/(m3 s)"), orders={"A": 0})
        case "power law":
            order, unit = [(0.5, "m1.5/(mol0.5 s)"), (2, "m6/(mol2 s)")][draw.chance(0.5)]
            return reagent | reaction("main", consumption, draw.text(1e-4, 1e4, unit), orders={"A": order, "B": 1})
        case "reversible" | "equilibrium":
            rate, constant = second_order if kind == "reversible" else "instantaneous", draw.text(1e-3, 1e6, "m3/mol")
            return reagent | dissolved("C") | reaction("main", "A + B <=> C", rate, equilibrium_constant=constant)
        case "two gases":
            other = dissolved("E") | {"species.E.henry": draw.text(1e2, 1e4, "Pa m3/mol")}
            both = reaction("main", consumption, second_order) | reaction(
                "side", "E + B -> products", draw.text(1e-3, 1e2, "m3/(mol s)")
            )
            return (
                {"gas.composition.A": draw.between(1e-7, 0.3), "gas.composition.E": draw.between(1e-5, 0.3)}
                | reagent
                | other
                | both
            )
        case "consecutive":
            later = reaction("later", "A + P -> products", draw.text(1e-4, 1e4, "m3/(mol s)"))
            return reagent | dissolved("P") | reaction("main", "A + B -> P", second_order) | later
    return {}


def _system(draw: Draw, name: str) -> Keys:
    gases, reagent = SYSTEMS[name]
    amine = name in ("co2-mea", "mdea")
    keys: Keys = {
        "system": name,
        "gas.pressure": draw.text(0.9, 3, "bar"),
        "gas.temperature": f"{draw.random.uniform(*((30, 55) if amine else (15, 40))):.1f} degC",
        **{f"gas.composition.{gas}": draw.between(1e-6, most) for gas, most in gases.items()},
    }
    if reagent:
        keys[f"liquid.composition.{reagent[0]}"] = draw.text(*reagent[1:], "wt%")
    if name == "lo-cat":
        keys["liquid.composition.Fe3"] = draw.text(10, 150, "mol/m3")
    if amine:
        keys["liquid.loading.CO2"] = draw.between(0.05, 0.45) if name == "co2-mea" else draw.between(1e-3, 0.1)
    return keys


def _aqueous(draw: Draw) -> Keys:
    gases, chemicals = LIQUORS[draw.random.integers(len(LIQUORS))]
    return {
        "system": "aqueous",
        "gas.pressure": draw.text(0.9, 3, "bar"),
        "gas.temperature": f"{draw.random.uniform(10, 55):.1f} degC",
        **{
            f"gas.composition.{gas}": draw.between(1e-6, 0.03) for gas in (gases[0], draw.pick(gases), draw.pick(gases))
        },
        **{f"liquid.composition.{name}": draw.text(most / 100, most, "wt%") for name, most in chemicals.items()},
    }


def _point(draw: Draw) -> Keys:
    keys = {"transfer.kL": draw.text(1e-5, 1e-3, "m/s"), "transfer.layer_thickness": draw.text(10, 2000, "um")}
    return keys | ({"transfer.kG": draw.text(1e-8, 1e-3, "mol/(m2 s Pa)")} if draw.chance(0.8) else {})


def _packed(draw: Draw, keys: Keys) -> Keys:
    """A column of 1 m, with either flow up to a hundred times above or below the usual."""
    wide = 100.0 if draw.chance(0.3) else 3.0
    liquid = 15 * draw.between(1 / wide, wide)
    column: Keys = {
        "contactor.diameter": "1 m",
        "contactor.height": draw.text(0.05, 500 if draw.chance(0.2) else 20, "m"),
        "contactor.flow_pattern": "co-current" if draw.chance(0.15) else "counter-current",
        "gas.flow": draw.text(15 / wide, 15 * wide, "mol/s"),
        "liquid.flow": f"{liquid:.5e} m3/h",
    }
    if draw.chance(0.1):
        column["recirculation.bleed"] = f"{liquid * draw.between(3e-3, 0.9):.5e} m3/h"
    if "system" in keys and draw.chance(0.4):
        column |= {"model.heat": "adiabatic", "gas.relative_humidity": f"{draw.random.uniform(0, 100):.0f} %"}
    if "system" in keys or (draw.chance(0.2) and "gas.composition.E" not in keys):
        known = (
            {} if "system" in keys else {"species.A.gas_diffusivity": "1.5e-5 m2/s", "species.A.molar_mass": "40 g/mol"}
        )
        return column | known | {"contactor.packing": draw.pick(PACKINGS)}
    return column | {
        "transfer.kL": draw.text(2e-5, 1e-3, "m/s"),
        "transfer.kG": draw.text(1e-7, 1e-4, "mol/(m2 s Pa)"),
        "transfer.interfacial_area": draw.text(30, 500, "m2/m3"),
        "transfer.holdup": draw.text(1, 20, "%"),
    }


def _film(draw: Draw, contactor: str) -> Keys:
    keys: Keys = {"transfer.kG": draw.text(1e-8, 1e-4, "mol/(m2 s Pa)")}
    if contactor == "jet":
        sizes = {"contactor.diameter": draw.text(0.5, 2, "mm"), "contactor.height": draw.text(5, 150, "mm")}
        return keys | sizes | {"liquid.flow": draw.text(0.5, 10, "mL/s")}
    if draw.chance(0.6):
        keys["gas.flow"] = draw.text(1e-5, 3e-2, "mol/s")
    if contactor == "disk":
        sizes = {"contactor.inner_radius": draw.text(5, 50, "mm"), "contactor.outer_radius": draw.text(60, 500, "mm")}
        return (
            keys | sizes | {"contactor.speed": draw.text(100, 3000, "rpm"), "liquid.flow": draw.text(0.1, 30, "mL/s")}
        )
    return keys | {
        "contactor.diameter": "25 mm",
        "contactor.height": draw.text(0.02, 10, "m"),
        "contactor.flow_pattern": "co-current" if draw.chance(0.4) else "counter-current",
        "liquid.flow": draw.text(0.02, 30, "mL/s"),
    }
