"""What a contactor's balances ask of the equipment outside its beds, which `flowsheet/` supplies."""

from typing import Protocol

from column_design.arrays import Array
from column_design.contactors.outcome import SumpOutcome


class Circuit(Protocol):
    """k parameters, fixed by as many conditions on `leaving`: what the m variables carry out of each of the b beds."""

    feed: Array  # (m,) what the case's own feeds carry

    def guess(self) -> Array:
        """(k,) for a cold start."""

    def holds(self) -> Array:
        """(k,) bool: whether a parameter builds up in pseudo-time, at the rate by which its own condition fails."""

    def resumed(self, parameters: Array) -> Array:
        """(k,) for a start from another circuit's."""

    def scale(self, carried_scale: Array) -> Array:
        """(k,) from the scale of what each variable carries."""

    def inlet(self, parameters: Array) -> Array:
        """(..., m) what both streams carry as they enter."""

    def added(self, parameters: Array) -> Array:
        """(b, m) what joins each stream as it enters each bed."""

    def outlet(self, leaving: Array, parameters: Array) -> Array:
        """(batch, m) what both streams carry as they leave, the liquid after any last cooler."""

    def conditions(self, leaving: Array, parameters: Array) -> list[Array]:
        """k residuals, each (batch,)."""

    def unclosed(self, leaving: Array, parameters: Array, conditions: Array, balances: Array) -> float:
        """Of one solution: the worst of its conditions (k,) and its beds' balances (m,), against the plant's flows."""

    def duties(self, leaving: Array) -> dict[int, float]:
        """Of one solution: the heat that each cooler removes, by the bed that it follows."""

    def sump_outcome(self, outlet: Array, parameters: Array) -> SumpOutcome | None:
        """Of one solution; or the reason that the sump cannot hold its level."""
