"""Closing all the gaps of a drawing."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _native
from ._arrays import Floats
from ._curves import labels, native_file
from ._output import DxfVersion, FilePath, Picture, Rendering, writing
from ._problem import Listener, Problem
from ._report import CurveReport


class Mend(CurveReport):
    """One gap that was closed. Its curve runs from the one end, as it was, to the other."""

    kind: str
    """`snap`, `line`, `corner`, `trim` or `curve`."""
    between: list[str]
    """The DXF handles or SVG ids of the two curves."""
    remark: str | None
    """Why it is not what the two ends alone would call for."""

    def __init__(self, report: dict[str, Any]) -> None:
        super().__init__(report)
        self.kind = report["kind"]
        self.between = list(report["between"])
        self.remark = report["remark"]

    def __repr__(self) -> str:
        return f"<varicurve.Mend: {self.kind} from {self._report['from']} to {self._report['to']}>"


class Suggestion(Mend):
    """A change that was not made, since it is in doubt."""

    reason: str
    """Why it was not made."""
    flags: str
    """The flags of `varicurve heal` that make it. `heal` has arguments of the same names, such as `max_gap`."""

    def __init__(self, report: dict[str, Any]) -> None:
        super().__init__(report)
        self.reason = report["reason"]
        self.flags = report["flags"]

    def __repr__(self) -> str:
        return f"<varicurve.Suggestion: {self.kind} from {self._report['from']} to {self._report['to']}: {self.reason}>"


class Healing:
    """A healed drawing, and what was done to it. Jupyter shows it with every change marked."""

    gaps: list[Mend]
    """Every gap that was closed."""
    suggestions: list[Suggestion]
    """The changes that were not made."""
    removed: list[Floats]
    """The two ends of each stretch that `dedupe` took away."""
    joined: int
    """The number of joints at which `join` made two curves one, or closed one."""
    open_ends: list[Floats]
    """The points that are left open."""
    open_reasons: list[str]
    """Why each of them is."""
    closed_before: int
    """The number of closed contours in the drawing as it was."""
    closed_after: int
    """The same in the healed one."""
    notes: list[str]
    """Sentences on what to know about it."""

    def __init__(self, native: _native.Healing) -> None:
        self._native = native
        report = self.to_dict()
        self.gaps = [Mend(gap) for gap in report["gaps"]]
        self.suggestions = [Suggestion(gap) for gap in report["suggestions"]]
        self.removed = [np.array([own["from"], own["to"]], dtype=np.float64) for own in report["removed"]]
        self.joined = report["joined"]
        self.open_ends = [np.array(point, dtype=np.float64) for point in report["open_ends"]]
        self.open_reasons = report["open_reasons"]
        self.closed_before = report["closed_before"]
        self.closed_after = report["closed_after"]
        self.notes = report["notes"]

    def save(
        self,
        path: FilePath,
        *,
        rendering: Rendering | None = None,
        tolerance: float | None = None,
        dxf_version: DxfVersion | None = None,
    ) -> list[str]:
        """Writes the healed drawing, and returns notes on what was approximated or left out.

        In its own format, all but the changes stays byte for byte. Another format gets the outlines alone, and only
        then do the options have a say. They are those of `Result.save`.
        """
        return self._native.save(path, writing(rendering, tolerance, dxf_version))

    def plot(self) -> Picture:
        """The healed drawing, with every change and every open end marked."""
        return Picture(self._native.plot())

    def to_dict(self) -> dict[str, Any]:
        """The whole report, with the keys of `varicurve heal --json`."""
        report: dict[str, Any] = json.loads(self._native.json())
        return report

    def __str__(self) -> str:
        return self._native.text().rstrip()

    def __repr__(self) -> str:
        return f"<varicurve.Healing: {self._native.summary()}>"

    def _repr_svg_(self) -> str:
        return self._native.plot()


def heal(
    drawing: FilePath | bytes,
    *,
    snap: float | None = None,
    max_gap: float | None = None,
    allow: str | Sequence[str] | None = None,
    dedupe: bool = False,
    join: bool = False,
    layers: str | Sequence[str] = (),
    problem: Problem | None = None,
    rendering: Rendering | None = None,
    tolerance: float | None = None,
    progress: Listener | None = None,
) -> Healing:
    """Closes the broken contours of a DXF or SVG drawing. Nothing is written until the result's `save` is called.

    Args:
        drawing: The file's name, or its content as bytes.
        snap: Ends this near are moved together. By default it follows from the drawing.
        max_gap: Ends up to this far apart are joined. By default only where that plainly mends a contour.
        allow: Make only these kinds of change, and suggest the others: `snap`, `line`, `corner`, `trim`, `curve`.
        dedupe: Remove what is drawn twice in one layer and look, shared edges too.
        join: Make each contour one closed polyline or path.
        layers: Heal only these, even if they are hidden.
        problem: The Lagrangian for the gaps that take a curve. By default it is `fair`.
        rendering: What those curves are written as in the drawing.
        tolerance: How far what is written may stray from them.
        progress: As for `Problem.solve`.
    """
    request: _native.HealRequest = {
        "snap": snap,
        "max_gap": max_gap,
        "allow": allow.split(",") if isinstance(allow, str) else None if allow is None else list(allow),
        "dedupe": dedupe,
        "join": join,
        "layers": labels(layers),
        "problem": None if problem is None else problem._native,
        "writing": writing(rendering, tolerance),
    }
    return Healing(_native.heal(native_file("the drawing", drawing), request, progress))
