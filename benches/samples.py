"""Sampled curves beside SciPy: gaps filled by `batch fair --fit`, and whole curves by `smooth`."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import BSpline, CubicSpline, make_smoothing_spline, splprep
from scipy.spatial import KDTree

import workloads
from outlines import UNSOLVED, Array, Json
from program import Program

GAPS = 60
FINE = 4000  # points of a curve that stands for the truth
BISECTIONS = 14  # of splprep's smoothing factor, which leaves its greatest deviation within about 1% of the wanted
PLACES_OF_PIECE = 40
FLAT = 1e-9  # curvature times size: under this it is rounding, and has no sign

Rng = np.random.Generator


def along(points: Array) -> Array:
    return np.array(np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def blob(rng: Rng, dim: int) -> Array:
    """A closed curve of five harmonics, at even steps of its parameter."""
    t = np.linspace(0, 2 * np.pi, FINE)[:, None]
    return np.array(sum(rng.normal(size=dim) * np.cos(k * t + rng.uniform(0, 7, dim)) / k**2 for k in range(1, 6)))


def ellipse(rng: Rng) -> Array:
    t = np.linspace(0, 2 * np.pi, FINE) + rng.uniform(0, 7)
    return np.array(np.c_[rng.uniform(1, 2) * np.cos(t), np.sin(t)])


def at_shares(curve: Array, shares: Array) -> Array:
    """The points at these shares of its length."""
    lengths = along(curve)
    return np.array(CubicSpline(lengths / lengths[-1], curve)(shares))


def noisy(rng: Rng, points: Array, deviation: float) -> Array:
    return np.array(points + rng.normal(0, deviation, points.shape))


@dataclass(frozen=True)
class Kind:
    """A way in which samples come about, and how many are seen on each side of how many hidden ones."""

    name: str
    draw: Callable[[Rng], Array]
    seen: int
    hidden: int


KINDS = [
    Kind("exact, evenly spaced", lambda rng: at_shares(blob(rng, 2), np.linspace(0, 1, 150)), 20, 12),
    Kind(
        "noisy, evenly spaced", lambda rng: noisy(rng, at_shares(blob(rng, 2), np.linspace(0, 1, 300)), 0.004), 40, 25
    ),
    Kind("at random places", lambda rng: noisy(rng, at_shares(blob(rng, 2), np.sort(rng.random(200))), 0.001), 25, 15),
    Kind("noisy, in time, 3D", lambda rng: noisy(rng, blob(rng, 3)[::13], 0.01), 50, 30),
    Kind("noisy ellipses", lambda rng: noisy(rng, ellipse(rng)[::21], 0.005), 45, 35),
    Kind("pixels", lambda rng: np.round(200 * at_shares(blob(rng, 2), np.linspace(0, 1, 300))), 40, 25),
]


@dataclass(frozen=True)
class Cut:
    left: Array
    hidden: Array  # with the last sample of either side
    right: Array


def cuts(kind: Kind, rng: Rng) -> Iterator[Cut]:
    """Gaps whose chord is at least a third of their length."""
    while True:
        points = kind.draw(rng)
        start = kind.seen + int(rng.integers(len(points) - 2 * kind.seen - kind.hidden))
        end = start + kind.hidden
        hidden = points[start - 1 : end + 1]
        if 3 * np.linalg.norm(hidden[-1] - hidden[0]) > along(hidden)[-1]:
            yield Cut(points[start - kind.seen : start], hidden, points[end : end + kind.seen])


def spline_of(result: Json) -> BSpline:
    return BSpline(result["knots"], np.array(result["control_points"]), result["degree"])


def error(curve: Array, hidden: Array) -> float:
    """The Hausdorff distance in percent of the chord."""
    fine = np.linspace(hidden[:-1], hidden[1:], 50).reshape(-1, hidden.shape[1])
    apart = max(KDTree(curve).query(fine)[0].max(), KDTree(fine).query(curve)[0].max())
    return float(100 * apart / np.linalg.norm(hidden[-1] - hidden[0]))


def scipy_errors(cut: Cut) -> list[float]:
    """Of the interpolating spline and of the smoothing one, both by chord length."""
    points = np.vstack([cut.left, cut.right])
    t = along(points) + 1e-9 * np.arange(len(points))
    gap = np.linspace(t[len(cut.left) - 1], t[len(cut.left)], 2000)
    smoothed = np.stack([make_smoothing_spline(t, column)(gap) for column in points.T], 1)
    return [error(CubicSpline(t, points)(gap), cut.hidden), error(smoothed, cut.hidden)]


def report_gaps(program: Program, folder: Path) -> None:
    print(f"--fit: mean error in percent of the chord, of {GAPS} gaps")
    print(f"  {'samples':24}{'ours':>8}{'CubicSpline':>13}{'smoothing':>11}{'ratio':>8}{'ms a gap':>10}")
    for kind in KINDS:
        cases = [cut for cut, _ in zip(cuts(kind, np.random.default_rng(0)), range(GAPS), strict=False)]
        gaps = ({"left": cut.left.tolist(), "right": cut.right.tolist()} for cut in cases)
        path = workloads.write_gaps(folder / "samples.jsonl", gaps)
        seconds = program.run(["batch", "fair", "--fit", "--threads", "1", path], may_fail=True)
        errors = [
            error(spline_of(result)(np.linspace(0, 1, 2000)), cut.hidden) if result["status"] == "solved" else UNSOLVED
            for result, cut in zip(program.results(), cases, strict=True)
        ]
        ours, peers = np.mean(errors), np.mean([scipy_errors(cut) for cut in cases], axis=0)
        figures = f"{ours:8.2f}{peers[0]:13.2f}{peers[1]:11.2f}{ours / peers.min():8.2f}{1e3 * seconds / GAPS:10.0f}"
        print(f"  {kind.name:24}{figures}", flush=True)


@dataclass(frozen=True)
class Fairness:
    deviation: float
    variation: float
    inflections: int


def fairness(spline: BSpline, points: Array) -> Fairness:
    """Of a plane curve, by the midpoint rule on each of its pieces."""
    breaks = np.unique(spline.t[spline.k : -spline.k])
    t = (breaks[:-1, None] + np.diff(breaks)[:, None] * (np.arange(PLACES_OF_PIECE) + 0.5) / PLACES_OF_PIECE).ravel()
    weights = np.repeat(np.diff(breaks) / PLACES_OF_PIECE, PLACES_OF_PIECE)
    velocity, acceleration, jerk = (spline(t, order) @ [1, 1j] for order in (1, 2, 3))
    speed, turning = np.abs(velocity), acceleration / velocity
    change = ((jerk / velocity).imag - 3 * turning.imag * turning.real) / speed**2
    signs = np.sign(turning.imag[np.abs(turning.imag / speed) * np.ptp(points) > FLAT])

    # The guesses are dense, lest one fall on the other side of a thin trailing edge.
    guesses = np.union1d(t, np.linspace(breaks[0], breaks[-1], 5 * FINE))
    feet = guesses[KDTree(spline(guesses)).query(points)[1]]
    for _ in range(5):
        tangent = spline(feet, 1)
        feet = np.clip(feet + ((points - spline(feet)) * tangent).sum(1) / (tangent**2).sum(1), breaks[0], breaks[-1])
    deviation = float(np.linalg.norm(points - spline(feet), axis=1).max())
    return Fairness(deviation, float((change**2 * speed * weights).sum()), int((signs[1:] != signs[:-1]).sum()))


def smoothest_splprep(points: Array, tolerance: float) -> Fairness:
    """The cubic with the greatest deviation that is within the tolerance."""
    low, high, found = tolerance**2 / 100, tolerance**2 * len(points), []
    for _ in range(BISECTIONS):
        factor = np.sqrt(low * high)
        (knots, columns, degree), _ = splprep(points.T.copy(), s=factor, per=np.array_equal(points[0], points[-1]))
        own = fairness(BSpline(knots, np.transpose(columns), degree), points)
        low, high = (factor, high) if own.deviation <= tolerance else (low, factor)
        found.append(own)
    within = [own for own in found if own.deviation <= tolerance]
    if not within:
        sys.exit(f"splprep does not come within {tolerance}")
    return max(within, key=lambda own: own.deviation)


def naca(thickness: float) -> Array:
    """A symmetric section of the four-digit series, from its trailing edge round to it."""
    angle = np.linspace(0, 2 * np.pi, 131)
    x = (1 + np.cos(angle)) / 2
    half = 5 * thickness * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    return np.array(np.c_[x, half * np.sign(np.pi - angle)])


def flower(count: int, rng: Rng) -> Array:
    """Closed, with noise of 0.002."""
    t = np.linspace(0, 2 * np.pi, count)
    points = noisy(rng, np.c_[np.cos(t), np.sin(t)] * (1 + 0.3 * np.cos(5 * t))[:, None], 0.002)
    points[-1] = points[0]
    return points


def river(count: int, rng: Rng) -> Array:
    """As long as its samples are many, with noise of 0.002."""
    x = np.arange(count) / 50
    return noisy(rng, np.c_[x, (np.sin(2.5 * x) + np.sin(0.95 * x)) / 5], 0.002)


def smooth(program: Program, folder: Path, points: Array, tolerance: float) -> float:
    np.savetxt(folder / "samples.csv", points, delimiter=",")
    return program.run(["smooth", folder / "samples.csv", "--tolerance", repr(tolerance), "--json"])


def report_smoothing(program: Program, folder: Path, files: list[Path]) -> None:
    """Each file is a table of x and y. Its tolerances are shares of its width."""
    rng = np.random.default_rng(0)
    own = {"NACA 0012": naca(0.12), "noisy flower": flower(600, rng), "noisy river": river(600, rng)}
    curves = {file.stem: np.loadtxt(file) for file in files} or own
    print("smooth: at the greatest deviation of splprep")
    print(f"  {'curve':24}{'deviation':>10}{'variation, as a share':>23}{'inflections':>13}{'of splprep':>12}")
    for name, points in curves.items():
        for share in (3e-3, 1e-2) if name.startswith("noisy") else (1e-4, 3e-4, 1e-3, 3e-3):
            peer = smoothest_splprep(points, share * float(np.ptp(points[:, 0])))
            smooth(program, folder, points, peer.deviation)
            ours = fairness(spline_of(program.results()[0]), points)
            if ours.deviation > peer.deviation:
                sys.exit(f"{name} strays by {ours.deviation}, and may by {peer.deviation}")
            ratio = ours.variation / peer.variation
            print(f"  {name:24}{peer.deviation:10.2g}{ratio:23.3f}{ours.inflections:13}{peer.inflections:12}")

    print("smooth: seconds for 1,000, 10,000 and 100,000 samples")
    for curve in (flower, river):
        times = [smooth(program, folder, curve(count, rng), 0.01) for count in (1000, 10_000, 100_000)]
        print(f"  {curve.__name__:24}" + "".join(f"{seconds:8.2f}" for seconds in times), flush=True)
