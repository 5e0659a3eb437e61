"""Hide and recover: cut gaps out of letter outlines, and measure how well they are filled."""

import math
import random
import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from pyclothoids import SolveG2
from scipy.interpolate import BSpline

Array = NDArray[np.float64]
Json = dict[str, Any]

CORNER = math.radians(3)
SHORTEST_RUN = 0.4  # of the em
UNSOLVED = 100.0  # a gap that is not filled counts as off by a whole chord


@dataclass
class Case:
    """A gap as `varicurve batch` reads it, and points along what was cut out."""

    gap: Json
    hidden: Array


@dataclass
class EndState:
    """A visible curve where it meets the gap."""

    point: Array
    heading: float
    curvature: float


class CubicPen(BasePen):  # type: ignore[misc]
    """Collects each contour as cubic Béziers."""

    def __init__(self, glyphs: Any) -> None:
        super().__init__(glyphs)
        self.contours: list[list[Array]] = []

    def _moveTo(self, point: Sequence[float]) -> None:
        self.contours.append([])

    def _lineTo(self, point: Sequence[float]) -> None:
        self._curveToOne(*np.linspace(self._getCurrentPoint(), point, 4)[1:])

    def _curveToOne(self, *points: Sequence[float]) -> None:
        cubic = np.array([self._getCurrentPoint(), *points], dtype=float)
        if np.ptp(cubic, axis=0).any():
            self.contours[-1].append(cubic)


def is_smooth(before: Array, after: Array) -> bool:
    a, b = complex(*(before[3] - before[2])), complex(*(after[1] - after[0]))
    return bool(a and b and np.array_equal(before[3], after[0]) and abs(np.angle(b / a)) < CORNER)


def smooth_runs(path: Path) -> Iterator[tuple[str, BSpline]]:
    """The stretches of each letter that have no corner, as splines with one piece a unit."""
    font = TTFont(path)
    glyphs, names = font.getGlyphSet(), font.getBestCmap()
    for letter in string.ascii_letters + string.digits + "&?":
        pen = CubicPen(glyphs)
        if ord(letter) in names:
            glyphs[names[ord(letter)]].draw(pen)
        for contour in pen.contours:
            corners = [k for k in range(len(contour)) if not is_smooth(contour[k - 1], contour[k])] or [0]
            for first, last in zip(corners, [*corners[1:], corners[0] + len(contour)], strict=True):
                run = (contour + contour)[first:last]
                if sum(np.linalg.norm(cubic[3] - cubic[0]) for cubic in run) > SHORTEST_RUN * font["head"].unitsPerEm:
                    points = np.vstack([run[0][:1], *(cubic[1:] for cubic in run)])
                    knots = np.r_[0, np.repeat(np.arange(len(run) + 1.0), 3), len(run)]
                    yield f"{path.stem}:{letter}", BSpline(knots, points, 3)


def part(spline: BSpline, start: float, end: float) -> tuple[list[list[float]], list[float]]:
    """The control points and knots of the spline between two parameters."""
    breaks = np.r_[start, np.arange(math.floor(start) + 1, math.ceil(end)), end]
    points = [spline(start)]
    for a, b in zip(breaks, breaks[1:], strict=False):
        third = (b - a) / 3
        points += [spline(a) + spline(a, 1) * third, spline(b) - spline(np.nextafter(b, a), 1) * third, spline(b)]
    knots = (np.r_[start, np.repeat(breaks, 3), end] - start) / (end - start)
    return np.array(points).tolist(), knots.tolist()


def cut(fonts: Sequence[Path], each: int, seed: int = 0) -> list[Case]:
    """Hides 10 to 30 percent of a run, and shows as much again on either side."""
    rng, cases = random.Random(seed), list[Case]()
    for font in fonts:
        runs, wanted = list(smooth_runs(font)), len(cases) + each
        while len(cases) < wanted:
            name, spline = rng.choice(runs)
            t = np.linspace(0, spline.t[-1], 2000)
            s = np.r_[0, np.cumsum(np.linalg.norm(np.diff(spline(t), axis=0), axis=1))]
            width = rng.uniform(0.1, 0.3)
            marks = (rng.uniform(0, 1 - 3 * width) + width * np.arange(4)) * s[-1]
            a, b, c, d = np.interp(marks, s, t)
            hidden = spline(np.interp(np.linspace(marks[1], marks[2], 33), s, t))
            stretch = width * s[-1] / np.linalg.norm(hidden[-1] - hidden[0])
            if 1.00001 < stretch < 2:
                (left, left_knots), (right, right_knots) = part(spline, a, b), part(spline, c, d)
                gap = {"left": left, "left_knots": left_knots, "right": right, "right_knots": right_knots}
                cases.append(Case({"id": f"{name}:{len(cases)}", **gap}, hidden))
    return cases


def farthest(points: Array, line: Array) -> float:
    """The largest distance from one of the points to the polyline."""
    p, corners = points @ [1, 1j], line @ [1, 1j]
    offset, step = p[:, None] - corners[:-1], np.diff(corners)
    along = np.clip((offset * step.conj()).real / (np.abs(step) ** 2 + 1e-300), 0, 1)
    return float(np.abs(offset - along * step).min(axis=1).max())


def error(curve: Array | None, hidden: Array) -> float:
    """The Hausdorff distance, in percent of the gap's chord."""
    if curve is None:
        return UNSOLVED
    return 100 * max(farthest(curve, hidden), farthest(hidden, curve)) / float(np.linalg.norm(hidden[-1] - hidden[0]))


def sampled(result: Json) -> Array | None:
    """Points along the curve of one of our results."""
    if result["status"] != "solved":
        return None
    return np.array(
        BSpline(result["knots"], np.array(result["control_points"]), result["degree"])(np.linspace(0, 1, 129))
    )


def end_state(gap: Json, side: str) -> EndState:
    spline = BSpline(gap[f"{side}_knots"], np.array(gap[side]), 3)
    t = spline.t[-1 if side == "left" else 0]
    velocity, acceleration = complex(*spline(t, 1)), complex(*spline(t, 2))
    return EndState(spline(t), float(np.angle(velocity)), (acceleration / velocity).imag / abs(velocity))


def clothoid(gap: Json) -> Array:
    """Points along the G2 three-arc clothoid of pyclothoids."""
    left = end_state(gap, "left")
    right = end_state(gap, "right")
    arcs = SolveG2(*left.point, left.heading, left.curvature, *right.point, right.heading, right.curvature)
    return np.vstack([np.transpose(arc.SampleXY(43)) for arc in arcs])
