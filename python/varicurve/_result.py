"""What `solve` returns."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arrays import even_knots
from ._errors import Error
from ._output import DxfVersion, FilePath, Picture, Rendering, writing
from ._report import CurveReport


@dataclass(frozen=True)
class Constraint:
    """How a constraint, or a point to pass through, stands on a curve."""

    text: str
    """As it was written."""
    violation: float | None
    """The most by which it fails."""
    multiplier: float | list[float] | None
    """The derivative of L by its right side: one number, or for vectors one for each axis."""
    active: bool
    """Whether it binds. An equation always does."""
    proved: bool = False
    """Whether it holds within its tolerance. Along the curve that takes a proof, and `violation` is an upper bound."""


class Measured(CurveReport):
    """A root of the equations, with what was measured on its curve."""

    value: float | None
    """Of L. If the status is not `solved`, it is that of the root that came nearest to being an answer."""
    kind: str | None
    """`minimum`, `maximum`, `saddle`, `degenerate` or `not-stationary`."""
    unknowns: dict[str, float]
    """The value of each by its name, with the multipliers last."""
    length: float | None
    """The arc length."""
    peak_curvature: float | None
    """The largest curvature."""
    inflections: int | None
    """How often the curvature changes sign."""
    constraints: list[Constraint]
    """Each constraint, and each point to pass through."""

    def __init__(self, report: dict[str, Any]) -> None:
        super().__init__(report)
        self.value = report["value"]
        self.kind = report["kind"]
        self.unknowns = dict(report["unknowns"] or {})
        self.length = report["length"]
        self.peak_curvature = report["peak_curvature"]
        self.inflections = report["inflections"]
        self.constraints = [
            Constraint(own["text"], own["violation"], own["multiplier"], own["active"], own.get("proved", False))
            for own in report["constraints"]
        ]


class Root(Measured):
    """One of the roots that `solve(all=True)` lists."""

    smooth: bool
    """Whether its curve has no cusp."""
    certified: bool
    """Whether an interval test has proved it."""

    def __init__(self, report: dict[str, Any]) -> None:
        super().__init__(report)
        self.smooth = report["smooth"]
        self.certified = report["certified"]

    def __repr__(self) -> str:
        return f"<varicurve.Root: {self.kind}, L = {self.value}>"


class Result(Measured):
    """The curve that `Problem.solve` found, or the reason why there is none. Jupyter shows it as a picture."""

    status: str
    """`solved`, or why not, such as `no-root`, `cusp`, `infeasible` or `underdetermined`."""
    solved: bool
    """Whether there is a curve."""
    notes: list[str]
    """Sentences on why there is no answer, or on what to know about the one there is."""
    roots: list[Root]
    """With `all` or `root`: every isolated real root that was found, best first."""
    complete: bool
    """Whether it is proved that there is no root besides those."""
    digits: dict[str, str] | None
    """With `digits`: each unknown to so many."""

    def __init__(self, outcome: _native.Outcome) -> None:
        report = json.loads(outcome.json())
        super().__init__(report)
        self._outcome: _native.Outcome | None = outcome
        self.status = report["status"]
        self.solved = self.status == "solved"
        self.notes = list(report["notes"])
        spline = {"degree": report["degree"], "knots": report["knots"], "status": self.status, "notes": []}
        self.roots = [Root(spline | root | {"knots": _knots(spline, root)}) for root in report.get("roots", [])]
        self.complete = report.get("complete", False)
        self.digits = report.get("digits")

    def _whole(self) -> _native.Outcome:
        if self._outcome is None:
            raise Error("a result that was pickled has only its numbers; `write_curves` writes its `curve`")
        return self._outcome

    def plot(
        self,
        *,
        labels: bool = True,
        grid: bool = True,
        comb: bool = True,
        polygon: bool = True,
        legend: bool = True,
        title: bool = True,
    ) -> Picture:
        """A picture of the curve, or of all the roots if they were asked for. Each switch leaves out one part."""
        switches: _native.Plotting = {
            "labels": labels,
            "grid": grid,
            "comb": comb,
            "polygon": polygon,
            "legend": legend,
            "title": title,
        }
        svg = self._whole().plot(switches)
        if svg is None:
            raise Error(f"there is no curve to draw: the status is {self.status}")
        return Picture(svg)

    def save(
        self,
        path: FilePath,
        *,
        with_neighbours: bool = False,
        keep: bool = False,
        rendering: Rendering | None = None,
        tolerance: float | None = None,
        dxf_version: DxfVersion | None = None,
        samples: int | None = None,
    ) -> list[str]:
        """Writes the curve as .svg, .dxf, .step, .iges, .json or .csv, and returns notes on what was approximated.

        Args:
            path: If the writing fails, a file that was there is unchanged.
            with_neighbours: Write the two visible curves as well.
            keep: Write the whole drawing that both curves came from, with the gap filled.
            rendering: By default curves are cubics in DXF, arcs in R12, and else as exact as the format allows.
            tolerance: How far what is written may stray from the curve.
            dxf_version: That of a new DXF file.
            samples: The points of each curve in CSV.
        """
        options = writing(rendering, tolerance, dxf_version, samples, with_neighbours=with_neighbours, keep=keep)
        return self._whole().save(path, options)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_outcome": None}

    def __str__(self) -> str:
        report = repr(self) + "\n" if self._outcome is None else self._outcome.text()
        return (report + "".join(f"note: {note}\n" for note in self.notes)).rstrip()

    def __repr__(self) -> str:
        if self.solved:
            return f"<varicurve.Result: solved, {self.kind}, L = {self.value}>"
        return " ".join([f"<varicurve.Result: {self.status}.", *self.notes]) + ">"

    def _repr_svg_(self) -> str | None:
        try:
            return self.plot().svg
        except Error:
            return None


def _knots(spline: dict[str, Any], root: dict[str, Any]) -> list[float]:
    """A report with no answer has no knots. Those of its roots are even, and periodic if a root's points repeat."""
    if spline["knots"] is not None:
        return list(spline["knots"])
    degree, points = spline["degree"], root["control_points"]
    is_closed = root["joins"] == {"left": None, "right": None} and points[:degree] == points[-degree:]
    return [float(knot) for knot in even_knots(degree, len(points) - degree, is_periodic=is_closed)]
