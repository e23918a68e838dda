"""Steady balances of streams that flow with or against each other, solved to a tolerance. It knows no chemistry."""

from column_design.numerics.collocation.equations import BalanceModel, Equations, Evaluation, Iterate
from column_design.numerics.collocation.mesh import Mesh
from column_design.numerics.collocation.newton import ROUGHLY, TOLERANCE, NotConverged, converge
from column_design.numerics.collocation.refinement import JUMP_TOLERANCE, difference, jump_bound, resolve, verify

__all__ = [
    "JUMP_TOLERANCE",
    "ROUGHLY",
    "TOLERANCE",
    "BalanceModel",
    "Equations",
    "Evaluation",
    "Iterate",
    "Mesh",
    "NotConverged",
    "converge",
    "difference",
    "jump_bound",
    "resolve",
    "verify",
]
