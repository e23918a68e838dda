"""The liquid's way outside the beds: through the coolers, and round by the sump.

Their unknowns join the contactor's own in Newton's method, so that a recycle costs little more than one pass.
"""

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.streams import Streams
from column_design.contactors.outcome import SumpOutcome
from column_design.flowsheet.cooler import Cooler
from column_design.flowsheet.sump import Sump
from column_design.flowsheet.tank import Tank


class Recycle:
    """A `Circuit`. Its parameters are each cooler's duty and then the sump's, which start with what circulates.

    Beds are numbered along the gas's path, or with a uniform gas along the liquid's.
    """

    def __init__(self, streams: Streams, cooler_temperatures: list[float | None], counter_current: bool) -> None:
        self.streams, self.feed = streams, streams.carried_at(streams.fresh)
        self.path = list(range(len(cooler_temperatures)))[:: -1 if counter_current else 1]
        self.coolers = {bed: Cooler(streams, cold) for bed, cold in enumerate(cooler_temperatures) if cold is not None}
        self.sump: Sump | Tank | None = None if streams.problem.bleed is None else Sump(streams, self.feed)
        if (batch := streams.problem.batch) and batch.base is not None:
            self.sump = Tank(streams, self.feed)
        self._of_sump = slice(len(self.coolers), None)
        self._last: tuple[bytes, tuple[Array, ...]] = b"", ()

    def guess(self) -> Array:
        duties = np.zeros(len(self.coolers))
        return np.append(duties, self.sump.settings) if self.sump else duties

    def holds(self) -> Array:
        """A sump in which the liquid reacts can be as stiff as the bed, and must start up with it.

        So must a bleed that holds the solids, for it cannot move them in an instant.
        """
        holds = np.zeros(len(self.guess()), bool)
        holds[self._of_sump][-1:] = isinstance(self.sump, Sump) and bool(self.streams.problem.dissolved_solids)
        holds[self._of_sump][: len(self.streams.problem.network.basis)] = bool(self.streams.problem.sump_volume)
        return holds

    def resumed(self, parameters: Array) -> Array:
        """A tank's feed is its own prediction, which is better than where it last was."""
        if isinstance(self.sump, Sump):
            return parameters
        return np.append(parameters[: len(self.coolers)], self.guess()[self._of_sump])

    def scale(self, carried_scale: Array) -> Array:
        duties = np.full(len(self.coolers), carried_scale[-1])
        return np.append(duties, self.sump.scale(carried_scale)) if self.sump else duties

    def inlet(self, parameters: Array) -> Array:
        inlet, liquid = np.tile(self.feed, (*parameters.shape[:-1], 1)), self.streams.liquid
        if self.sump:
            inlet[..., liquid] = parameters[..., self._of_sump][..., : liquid.stop - liquid.start]
        return inlet

    def added(self, parameters: Array) -> Array:
        liquid, inlet = self.streams.liquid, self.inlet(parameters)
        added = np.zeros((len(self.path), len(inlet)))
        added[0, : liquid.start], added[self.path[0], liquid] = inlet[: liquid.start], inlet[liquid]
        for bed, duty in zip(self.coolers, parameters, strict=False):
            if bed != self.path[-1]:
                added[self.path[self.path.index(bed) + 1], -1] -= duty
        return added

    def outlet(self, leaving: Array, parameters: Array) -> Array:
        outlet, last = leaving[:, -1].copy(), self.path[-1]
        outlet[:, self.streams.liquid] = leaving[:, last, self.streams.liquid]
        if last in self.coolers:
            outlet[:, -1] -= parameters[:, list(self.coolers).index(last)]
        return outlet

    def conditions(self, leaving: Array, parameters: Array) -> list[Array]:
        if (asked := leaving.tobytes() + parameters.tobytes()) == self._last[0]:  # each new Jacobian asks again
            return list(self._last[1])
        coolers = enumerate(self.coolers.items())
        conditions = [cooler.duty(leaving[:, bed]) - parameters[:, index] for index, (bed, cooler) in coolers]
        if self.sump:
            conditions += self.sump.conditions(self.outlet(leaving, parameters), parameters[:, self._of_sump])
        if len(leaving) == 1:
            self._last = asked, tuple(conditions)
        return conditions

    def unclosed(self, leaving: Array, parameters: Array, conditions: Array, balances: Array) -> float:
        if self.sump is None:
            return 0.0
        returned, own = self.outlet(leaving[None], parameters[None])[0], self._of_sump
        return self.sump.unclosed(returned, parameters[own], conditions[own], balances)

    def duties(self, leaving: Array) -> dict[int, float]:
        return {
            bed: cooler.solve({"liquid": self.streams.stream(leaving[bed]).liquid_stream}).duty
            for bed, cooler in self.coolers.items()
        }

    def sump_outcome(self, outlet: Array, parameters: Array) -> SumpOutcome | None:
        if self.sump is None:
            return None
        return self.sump.at(parameters[self._of_sump]).balanced(outlet)[1]
