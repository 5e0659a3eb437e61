"""The fairest curve within a distance of a noisy or lumpy one."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _arrays, _native
from ._arrays import Floats
from ._curves import Curve, Source, labels, native_file
from ._errors import Error
from ._output import DxfVersion, FilePath, Picture, Rendering, writing
from ._problem import Listener
from ._report import CurveReport

if TYPE_CHECKING:
    from scipy.interpolate import BSpline


class Smoothed(CurveReport):
    """The fair curve of one outline."""

    status: str
    """`solved`, or `no-root` if no curve was found within the tolerance."""
    corners: Floats | None
    """A row for each corner that it keeps."""
    deviation: float | None
    """The farthest that a given point is from the curve."""
    value: float | None
    """The integral of the square of the curvature's rate of change."""
    length: float | None
    """The arc length."""
    peak_curvature: float | None
    """The largest curvature, apart from corners."""
    inflections: int | None
    """How often the curvature of a plane curve changes sign."""
    notes: list[str]
    """Sentences on what to know about it."""

    def __init__(self, report: dict[str, Any]) -> None:
        super().__init__(report)
        self.status = report["status"]
        self.corners = _arrays.optional(report["corners"])
        self.deviation = report["deviation"]
        self.value = report["value"]
        self.length = report["length"]
        self.peak_curvature = report["peak_curvature"]
        self.inflections = report["inflections"]
        self.notes = list(report["notes"])

    def __repr__(self) -> str:
        return f"<varicurve.Smoothed: {self.status}, within {self.deviation}>"


class Smoothing:
    """The fair curves of all the outlines. Jupyter shows them among the given points.

    A list of points is one outline, and then `control_points`, `curve` and `to_scipy` are those of its curve.
    """

    outlines: list[Smoothed]
    """One for each, in the order of the file."""
    solved: bool
    """Whether each has its curve."""
    status: str
    """`solved` if so, and else `no-root`."""

    def __init__(self, native: _native.Smoothing) -> None:
        self._native = native
        self.outlines = [Smoothed(json.loads(report)) for report in native.jsons()]
        self.solved = all(outline.status == "solved" for outline in self.outlines)
        self.status = "solved" if self.solved else "no-root"

    def _only(self) -> Smoothed:
        if len(self.outlines) != 1:
            raise Error(f"there are {len(self.outlines)} outlines; take one from `outlines`")
        return self.outlines[0]

    @property
    def control_points(self) -> Floats | None:
        """Those of the one outline."""
        return self._only().control_points

    @property
    def curve(self) -> Curve:
        """That of the one outline."""
        return self._only().curve

    def to_scipy(self) -> BSpline:
        """The curve of the one outline, as a `scipy.interpolate.BSpline`."""
        return self._only().to_scipy()

    def plot(self, *, grid: bool = True, comb: bool = True, legend: bool = True, title: bool = True) -> Picture:
        """A picture of the curves among the given points. Each switch leaves out one part."""
        svg = self._native.plot(
            {"labels": False, "grid": grid, "comb": comb, "polygon": False, "legend": legend, "title": title}
        )
        if svg is None:
            raise Error("there is nothing to draw")
        return Picture(svg)

    def save(
        self,
        path: FilePath,
        *,
        rendering: Rendering | None = None,
        tolerance: float | None = None,
        dxf_version: DxfVersion | None = None,
        samples: int | None = None,
    ) -> list[str]:
        """Writes the curves to a new file. The options and the result are those of `Result.save`."""
        return self._native.save(path, writing(rendering, tolerance, dxf_version, samples))

    def __str__(self) -> str:
        notes = [f"note: {note}" for outline in self.outlines for note in outline.notes]
        return "\n".join([*self._native.texts(), *notes]).rstrip()

    def __repr__(self) -> str:
        return f"<varicurve.Smoothing: {self.status}, outlines: {len(self.outlines)}>"

    def _repr_svg_(self) -> str:
        return self.plot().svg


def smooth(
    source: Source,
    tolerance: float,
    *,
    closed: bool = False,
    fix_ends: bool = False,
    corner_angle: float | None = None,
    drop_outliers: bool = False,
    pick: str | int | Sequence[str | int] = (),
    columns: Sequence[str | int] = (),
    progress: Listener | None = None,
) -> Smoothing:
    """Finds the fairest curve within a distance of the given one, and keeps its corners.

    Args:
        source: Samples in their order, a SciPy `BSpline`, a `Curve`, or a file of samples or of drawn curves.
        tolerance: How far the curve may be from the given one.
        closed: Join the last point to the first.
        fix_ends: End exactly on the first and the last sample, as drawn curves always do.
        corner_angle: The least turn of a corner in degrees, by default 40. At 180 none is kept.
        drop_outliers: Leave out samples that are far off the course of those around them. A note names them.
        pick: The curves of a file to smooth, by their names or their numbers from 1.
        columns: Those of a table that are x, y and perhaps z.
        progress: As for `Problem.solve`.
    """
    request: _native.SmoothRequest = {
        "tolerance": tolerance,
        "closed": closed,
        "fix_ends": fix_ends,
        "corner_angle": corner_angle,
        "drop_outliers": drop_outliers,
        "pick": labels(pick),
    }
    return Smoothing(_native.smooth(native_file("points", source, columns), request, progress))
