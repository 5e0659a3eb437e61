"""Discrete variational calculus for B-splines.

Write a Lagrangian, derive its Euler-Lagrange equations, and solve them to fill the gap between two curves:

>>> import varicurve as vc
>>> result = vc.Problem.built_in("fair").solve([(0, 0), (1, 1)], [(4, 1), (5, 0)])
>>> result.status, result.control_points.shape
('solved', (8, 2))

`heal` closes the broken contours of a drawing, and `smooth` finds the fairest curve near a noisy one.
"""

from ._check import Check
from ._curves import Curve, read_curves, write_curves
from ._derivation import Derivation, Equation
from ._errors import Error
from ._healing import Healing, Mend, Suggestion, heal
from ._many import Many
from ._native import VERSION
from ._output import Picture
from ._problem import Problem
from ._result import Constraint, Result, Root
from ._smoothing import Smoothed, Smoothing, smooth

__version__ = VERSION
__all__ = [
    "Check",
    "Constraint",
    "Curve",
    "Derivation",
    "Equation",
    "Error",
    "Healing",
    "Many",
    "Mend",
    "Picture",
    "Problem",
    "Result",
    "Root",
    "Smoothed",
    "Smoothing",
    "Suggestion",
    "heal",
    "read_curves",
    "smooth",
    "write_curves",
]
