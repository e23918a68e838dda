"""Steady balances of streams that flow with or against each other, solved to a tolerance. It knows no chemistry."""

from column_design.contactors.axial.equations import Balances, Evaluation, Solution
from column_design.contactors.axial.mesh import Mesh
from column_design.contactors.axial.newton import ROUGHLY, NotConverged, converge
from column_design.contactors.axial.refinement import JUMP_TOLERANCE, resolve, shifts, verify

__all__ = [
    "JUMP_TOLERANCE",
    "ROUGHLY",
    "Balances",
    "Evaluation",
    "Mesh",
    "NotConverged",
    "Solution",
    "converge",
    "resolve",
    "shifts",
    "verify",
]
