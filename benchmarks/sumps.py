"""What a batch and a starved sump cost, each beside a plain solution: `python -m benchmarks sumps`."""

from functools import partial
from pathlib import Path

import column_design as cd
from benchmarks.harness import Figure, best_time

_BED = {"type": "packed", "height": "4 m"}
HEALTHY = {
    "system": "hcl-naoh",
    "model": {"heat": "adiabatic"},
    "gas": {
        **{"flow": "30000 Nm3/h", "pressure": "-30 mbarg", "temperature": "180 degC", "carrier": "nitrogen"},
        "composition": {"H2O": "15 %", "O2": "8 %", "CO2": "9 %", "HCl": "1000 mg/Nm3", "SO2": "400 mg/Nm3"},
    },
    "liquid": {"flow": "120 m3/h", "temperature": "15 degC", "composition": {"NaOH": "0.3 M"}},
    "recirculation": {"bleed": "2 m3/h"},
    "contactor": _BED | {"packing": "50 mm plastic Pall ring", "diameter": "3 m"},
    "target": {"solute": "SO2", "outlet": "30 mg/Nm3", "basis": "dry"},
}
# Its make-up brings barely the bleach and the caustic that the gases take.
STARVED = {
    "system": "h2s-naoh",
    "gas": {
        **{"flow": "20000 m3/h", "pressure": "1 atm", "temperature": "20 degC", "relative_humidity": "100 %"},
        "composition": {"H2S": "30 ppm", "CH3SH": "1 ppm", "CO2": "500 ppm"},
    },
    "liquid": {"flow": "60 m3/h", "composition": {"NaOCl": "0.21 M", "NaOH": "0.09 M"}},
    "species": {
        name: {"diffusivity": f"{value}e-9 m2/s"}
        for name, value in {"CH3S-": 1.3, "CH3SO3-": 1.3, "OCl-": 1.2, "SO4-2": 1.06}.items()
    },
    "reactions": {
        "hypo": {
            "equation": "HS- + 4 OCl- + OH- -> SO4-2 + 4 Cl- + H2O",
            "rate_constant": "1e5 L/(mol s)",
            "orders": {"HS-": 1, "OCl-": 1, "OH-": 0},
        },
        "mm": {
            "equation": "CH3SH + OH- <=> CH3S- + H2O",
            "rate_constant": "instantaneous",
            "equilibrium_constant": "5000 L/mol",
        },
        "mmox": {"equation": "CH3S- + 3 OCl- -> CH3SO3- + 3 Cl-", "rate_constant": "1e5 L/(mol s)"},
    },
    "recirculation": {"bleed": "0.5 m3/h"},
    "contactor": _BED | {"packing": "2 in Jaeger Tri-Packs", "diameter": "2 m"},
    "target": {"solute": "H2S", "outlet": "50 ppb"},
}


def _ratio(name: str, case: cd.Case, plain: cd.Case, at_most: float) -> Figure:
    own, other = (best_time(partial(cd.solve, each, compare="none"), 5) for each in (case, plain))
    return Figure(name, own / other, "x", at_most=at_most, detail=f"{own:.3g} s against {other:.3g} s")


def measure() -> list[Figure]:
    sized = cd.load(Path(cd.__file__).with_name("examples") / "chlorine-release.toml")
    spent = sized.replace({"contactor.height": "7 m", "batch.duration": "50 min", "batch.volume": "7 m3"})
    return [
        *(
            _ratio(f"Chlorine release, {name}: the batch over one pass", case, case.replace({"batch": None}), 10)
            for name, case in (("sized", sized), ("rated to breakthrough", spent))
        ),
        _ratio("A starved sump over a healthy one", cd.Case.from_dict(STARVED), cd.Case.from_dict(HEALTHY), 5),
    ]
