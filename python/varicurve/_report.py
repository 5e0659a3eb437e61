"""What the results have in common: each is a view of the JSON object that the command line prints."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _arrays
from ._arrays import Floats
from ._curves import Curve
from ._errors import Error

if TYPE_CHECKING:
    from scipy.interpolate import BSpline


class CurveReport:
    """A report that has a curve, unless none was found."""

    control_points: Floats | None
    """A row for each, in the coordinates of the input. None if there is no curve."""
    knots: Floats | None
    """As SciPy reads them: the curve runs from `knots[degree]` to `knots[-degree - 1]`."""
    degree: int | None
    """That of the spline."""

    def __init__(self, report: dict[str, Any]) -> None:
        self._report = report
        self.control_points = _arrays.optional(report["control_points"])
        self.knots = _arrays.optional(report["knots"])
        self.degree = report["degree"]

    @cached_property
    def curve(self) -> Curve:
        """The curve. It is an error if there is none."""
        if self.control_points is None:
            reasons = [f"there is no curve: the status is {self._report['status']}.", *self._report["notes"]]
            raise Error(" ".join(reasons))
        return Curve(self.control_points, self.knots)

    def to_scipy(self) -> BSpline:
        """The curve as a `scipy.interpolate.BSpline`. It is an error if there is none."""
        return self.curve.to_scipy()

    def to_dict(self) -> dict[str, Any]:
        """The whole report, with the keys that the command line gives with `--json`."""
        return copy.deepcopy(self._report)
