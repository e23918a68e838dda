"""A share of the random packed columns, made into whole scrubbers: with permits, stages, a vessel or a question."""

import random

from benchmarks.random_cases import Keys, may_strip

SHARE = 0.15
_OF_A_STAGE = ("liquid.", "contactor.", "recirculation.", "dosing.", "batch.", "target.", "targets.")
_QUESTIONS = (("most", "gas.flow"), ("least", "liquid.flow"), ("least", "contactor.height"), ("most", "liquid.flow"))


def as_plant(seed: int, keys: Keys, share: float = SHARE) -> Keys:
    """It draws by itself, so that the column of a seed stays what it was."""
    draw = random.Random(seed)
    solutes = [key.rpartition(".")[2] for key in keys if key.startswith("gas.composition.")]
    is_plain = keys["contactor.type"] == "packed" and not any(
        key.startswith(("reboiler", "regenerator")) for key in keys
    )
    is_plain = is_plain and not ("batch.volume" in keys and may_strip(keys))
    if not (is_plain and solutes and draw.random() < share):
        return keys
    keys = {key: value for key, value in keys.items() if key not in ("target.solute", "target.removal")}
    keys |= {"title": f"{keys['title']}, plant", "transfer.reference_solute": solutes[0]}
    keys |= {
        "vessel.demister": draw.choice(("mesh", "vane", "none")),
        "vessel.top_space": f"{draw.uniform(0, 3):.2f} m",
    }
    targets: Keys = {}
    for name in solutes[: draw.choice((1, 3))]:
        targets |= draw.choice(
            [
                {f"targets.{name}.removal": f"{draw.uniform(5, 99.9):.3f} %"},
                {f"targets.{name}.outlet": f"{10 ** draw.uniform(-2, 3):.3e} ppm", f"targets.{name}.basis": "dry"},
                {f"targets.{name}.outlet": f"{10 ** draw.uniform(-6, -2):.3e} mol/s"},
            ]
        )
    kind = draw.choice(("permit", "train", "train", "find"))
    if kind == "train":
        return _train(draw, keys) | targets
    if kind == "find" and "contactor.height" in keys:
        question, key = draw.choice(_QUESTIONS)
        return keys | targets | {f"find.{question}": key}
    return keys | targets


def _train(draw: random.Random, keys: Keys) -> Keys:
    """The column once or twice, with a height but for the last, and perhaps after a quench."""
    stage = {key: value for key, value in keys.items() if key.startswith(_OF_A_STAGE)}
    rated = {key: value for key, value in stage.items() if not key.startswith("contactor.beds")}
    stages = [{"contactor.height": "1 m", **rated}] * draw.randint(0, 1) + [stage]
    if "system" in keys and draw.random() < 0.5:
        stages.insert(0, {"contactor.type": "quench", "liquid.temperature": "20 degC"})
    top = {key: value for key, value in keys.items() if key not in stage}
    return top | {f"stages.s{n}": {"position": n, **each} for n, each in enumerate(stages, 1)}
