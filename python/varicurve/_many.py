"""What `solve_many` returns."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, even_knots
from ._errors import Error
from ._result import Result

if TYPE_CHECKING:
    from scipy.interpolate import BSpline


class Many:
    """The answers for many gaps, as arrays with an entry for each.

    Nothing else is measured until it is asked for. `many[k]` is the whole `Result` for one gap, with its length,
    its notes and its picture, or raises the error of a gap that is bad input.
    """

    control_points: Floats
    """Of the shape (gaps, points, dimension). A gap that is not solved has NaN."""
    solved: NDArray[np.bool_]
    """Whether each gap has a curve."""
    value: Floats
    """L on each curve, or NaN."""
    degrees: NDArray[np.intp]
    """The degree of each curve."""
    counts: NDArray[np.intp]
    """The number of its control points. They differ only where the curves have a say in it, as with `pieces = auto`.
    The rows that a curve leaves over are then NaN."""

    def __init__(self, solver: _native.Solver, lefts: Floats, rights: Floats, arrays: _native.Arrays) -> None:
        self._solver = solver
        self._lefts = lefts
        self._rights = rights
        self._names = np.array(arrays["names"], dtype=np.str_)
        self._statuses = arrays["statuses"]
        self.control_points = arrays["control_points"].reshape(len(lefts), arrays["points"], lefts.shape[2])
        self.solved = (self._names == "solved")[self._statuses]
        self.value = arrays["values"]
        self.degrees = arrays["degrees"]
        self.counts = arrays["counts"]

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """That of each gap, as in a `Result`, or `error` for bad input."""
        return self._names[self._statuses]

    @cached_property
    def degree(self) -> int:
        """That of all the curves. It is an error if there are none, or if they differ in their knots."""
        degrees, counts = self.degrees[self.solved], self.counts[self.solved]
        if len(degrees) == 0:
            raise Error("no gap is solved, so there is no spline")
        if (degrees != degrees[0]).any() or (counts != counts[0]).any():
            raise Error("the curves differ in their knots; take them one by one, as in many[0].to_scipy()")
        return int(degrees[0])

    @cached_property
    def knots(self) -> Floats:
        """Those of all the curves, on the same terms."""
        degree = self.degree
        return even_knots(degree, int(self.counts[self.solved][0]) - degree)

    def to_scipy(self) -> BSpline:
        """All the curves as one `BSpline`. At parameters it gives the shape (gaps, parameters, dimension)."""
        from scipy.interpolate import BSpline

        used = self.control_points[:, : len(self.knots) - self.degree - 1]
        return BSpline(self.knots, used.copy(), self.degree, axis=1)

    def __len__(self) -> int:
        return len(self._lefts)

    def __getitem__(self, gap: SupportsIndex) -> Result:
        left, right = (_native.Curve(side[operator.index(gap)], None, None) for side in (self._lefts, self._rights))
        return Result(self._solver.solve(left, right))

    def __iter__(self) -> Iterator[Result]:
        return (self[gap] for gap in range(len(self)))

    def __repr__(self) -> str:
        return f"<varicurve.Many: {self.solved.sum()} of {len(self)} gaps solved>"
