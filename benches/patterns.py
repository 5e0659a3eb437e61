"""Hides whole periods of repeating curves, and measures how well `pattern` and `fair` bring them back."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy import c_, cos, exp, pi, sin
from numpy.typing import NDArray
from scipy.interpolate import BSpline, make_interp_spline
from scipy.spatial import cKDTree

from program import Program

Array = NDArray[np.float64]
Family = Callable[[Array, float, float], Array]

GAPS = 16
# Of the parameter, in which a period is 2 pi.
SEEN = (17.0, 28.0)
HIDDEN = (6.0, 16.0)
SHORT_SIDE = 1.0
SAMPLES_IN_A_PERIOD = 40
# Of the amplitude, which is about 1 in each family but the gears.
NOISE = 0.01
UNSOLVED = 100.0


def wheel(t: Array, teeth: float, height: Array) -> Array:
    return np.asarray((teeth + height)[:, None] * c_[cos(t / teeth), sin(t / teeth)])


def zigzag(t: Array, corners: list[float], heights: list[float]) -> Array:
    return np.asarray(np.interp(t / (2 * pi) % 1, corners, heights))


# a and b are drawn from 0..1.
SMOOTH: dict[str, Family] = {
    "wave": lambda t, a, b: c_[t, (0.5 + 1.5 * a) * sin(t)],
    "fading wave": lambda t, a, b: c_[t, (0.7 + a) * exp(-0.025 * b * t) * sin(t)],
    "beats": lambda t, a, b: c_[t, sin(t) + (0.2 + 0.3 * a) * sin((1.3 + 0.4 * b) * t)],
    "wave on an arc": lambda t, a, b: wheel(t, 15 + 20 * b, (0.6 + a) * sin(t)),
    "loops": lambda t, a, b: c_[t - (1.4 + a) * sin(t), (1 + b) * cos(t)],
    "widening loops": lambda t, a, b: exp(0.012 * (1 + b) * t)[:, None] * c_[0.6 * t - (1 + a) * sin(t), cos(t)],
    "chirp": lambda t, a, b: c_[t, (0.7 + a) * sin(t + 0.002 * (1 + b) * t**2)],
    "helix": lambda t, a, b: c_[cos(t), (1 - 0.4 * b) * sin(t), (0.15 + 0.6 * a) * t],
    "bent helix": lambda t, a, b: np.hstack([wheel(t, 12 + 15 * a, cos(t)), sin(t)[:, None]]),
}
CORNERED: dict[str, Family] = {
    "sawtooth": lambda t, a, b: c_[t, zigzag(t, [0, 0.75, 1], [0, 1 + 2 * a, 0])],
    "gear teeth": lambda t, a, b: wheel(t, 14 + 16 * b, zigzag(t, [0, 0.3, 0.5, 0.8, 1], [0, 0, 2 + a, 2 + a, 0])),
    "scallops": lambda t, a, b: c_[t, (1.5 + a) * np.abs(sin(t / 2))],
}


@dataclass(frozen=True)
class Drawing:
    """How the visible parts are given."""

    name: str
    by_length: bool = False
    noise: float = 0.0
    has_short_side: bool = False


DRAWINGS = [
    Drawing("own pace"),
    Drawing("by length", by_length=True),
    Drawing("one side", has_short_side=True),
    Drawing("noisy", noise=NOISE),
]


def visible(
    family: Callable[[Array], Array], first: float, last: float, drawing: Drawing, degree: int, rng: Any
) -> Any:
    """The samples include the corners, which lie at twentieths of a period."""
    step = 2 * pi / SAMPLES_IN_A_PERIOD
    inner = step * np.arange(np.ceil(first / step + 0.3), np.floor(last / step - 0.3) + 1)
    t = np.r_[first, inner, last]
    points = family(t)
    points += rng.normal(0, drawing.noise, points.shape)
    if drawing.by_length:
        t = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    return make_interp_spline(t, points, k=degree)


def cut(family: Family, drawing: Drawing, degree: int, rng: Any) -> tuple[dict[str, Any], Array]:
    a, b = rng.uniform(size=2)
    start = rng.uniform(0, 2 * pi)
    end = start + rng.uniform(*HIDDEN)
    seen = [rng.uniform(*SEEN), rng.uniform(*SEEN)]
    if drawing.has_short_side:
        seen = list(rng.permutation([SEEN[1], SHORT_SIDE]))
    gap: dict[str, Any] = {}
    for side, first, last in (("left", start - seen[0], start), ("right", end, end + seen[1])):
        spline = visible(lambda t: family(t, a, b), first, last, drawing, degree, rng)
        gap |= {side: spline.c.tolist(), f"{side}_knots": spline.t.tolist()}
    return gap, family(np.linspace(start, end, 20_000), a, b)


def error(result: dict[str, Any], hidden: Array) -> float:
    """The Hausdorff distance, in percent of the chord."""
    if result["status"] != "solved":
        return UNSOLVED
    curve = BSpline(result["knots"], np.array(result["control_points"]), result["degree"])(np.linspace(0, 1, 20_000))
    distance = max(cKDTree(a).query(b)[0].max() for a, b in ((curve, hidden), (hidden, curve)))
    return float(100 * distance / np.linalg.norm(hidden[-1] - hidden[0]))


def report(program: Program, folder: Path, seed: int = 7) -> None:
    rng = np.random.default_rng(seed)
    source = folder / "patterns.jsonl"
    print(f"{'mean error in % (missed)':26}" + "".join(f"{drawing.name:>13}" for drawing in DRAWINGS), end="")
    print(f"{'fair':>8}{'points':>8}{'ms a gap':>10}")
    for name, family in (SMOOTH | CORNERED).items():
        row, seconds, points = "", 0.0, []
        for drawing in DRAWINGS:
            gaps, hidden = zip(
                *(cut(family, drawing, 1 if name in CORNERED else 3, rng) for _ in range(GAPS)), strict=True
            )
            source.write_text("".join(json.dumps(gap) + "\n" for gap in gaps))
            seconds += program.run(["batch", "pattern", source, "--threads", "1"], may_fail=True)
            results = program.results()
            missed = sum(not result.get("pattern", {}).get("found") for result in results)
            points += [len(result.get("control_points") or []) for result in results]
            row += f"{np.mean(list(map(error, results, hidden))):9.2f} {f'({missed})' if missed else '':3}"
            if drawing is DRAWINGS[0]:
                program.run(["batch", "fair", source], may_fail=True)
                plain = np.mean(list(map(error, program.results(), hidden)))
        print(f"{name:26}{row}{plain:8.0f}{np.median(points):8.0f}{1e3 * seconds / len(points):10.0f}")
