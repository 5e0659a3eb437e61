"""The work that is timed: its inputs, and the command lines that do it."""

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import outlines
from outlines import Array, Json
from program import Arguments

CORES = len(os.sched_getaffinity(0))
THREAD_COUNTS = sorted({CORES, 1}, reverse=True)

DERIVED_POINTS = 100
BATCH_CHAINS = 50_000
SHORT_CHAIN_POINTS = 8  # what lagrangians/chain.lag has unless it is told otherwise
LONG_CHAIN_POINTS = 10_000
LONGEST_CHAIN_POINTS = 100_000
FAIR_GAPS = 300
LINKS = 10_000
MOST_LINKS = 100_000
LENGTH_OF_LINKS = 3  # as in lagrangians/links.lag

DEGREE = 3  # of the derived spline and of the chain, which have this many more control points than pieces


@dataclass(frozen=True)
class Workload:
    name: str
    arguments: Arguments


def on_threads(count: int) -> str:
    return "1 thread" if count == 1 else f"{count} threads"


def write_gaps(path: Path, gaps: Iterable[Json]) -> Path:
    with path.open("w") as file:
        file.writelines(json.dumps(gap) + "\n" for gap in gaps)
    return path


def chain_ends(count: int) -> Array:
    """p_0, p_1, p_8 and p_9 of the short chain, each coordinate moved by up to 0.2."""
    ends = np.array([[-1, -1], [0, 0], [7, 0], [8, 0.5]])
    return np.array(ends + np.random.default_rng(0).uniform(-0.2, 0.2, (count, 4, 2)))


def write_chains(folder: Path, ends: Array) -> Path:
    gaps = ({"id": k, "left": points[:2].tolist(), "right": points[2:].tolist()} for k, points in enumerate(ends))
    return write_gaps(folder / f"chains-{len(ends)}.jsonl", gaps)


def letter_gaps(fonts: Sequence[Path], count: int = FAIR_GAPS) -> list[Json]:
    """About so many gaps, as many from each font."""
    return [case.gap for case in outlines.cut(fonts, max(1, count // len(fonts)))]


def derive() -> Workload:
    lagrangian = "sum(i, (I_<i,2> . I_<i+1,2>)^2)"
    arguments = ["derive", "-L", lagrangian, "--dim", "3", "--pieces", str(DERIVED_POINTS - DEGREE), "--form", "points"]
    return Workload(f"derive, {DERIVED_POINTS} points in 3D", arguments)


def chain(command: str, points: int) -> Workload:
    """`solve` or `check` on one long chain."""
    arguments = [command, "chain", "--json", "--pieces", str(points - DEGREE)]
    return Workload(f"{command} chain, {points:,} points", arguments)


def links(count: int) -> Workload:
    return Workload(f"solve links, {count:,} links", ["solve", "links", "--json", "--pieces", str(count)])


def links_from_start(count: int) -> Workload:
    """From a parabola of 21 points."""
    parabola = " ".join(f"({x / 10},{(x * x - 100) / 100})" for x in range(-10, 11))
    return Workload(f"solve links from a start, {count:,} links", [*links(count).arguments, "--start", parabola])


def dubins(pieces: int) -> Workload:
    return Workload(f"solve dubins, {pieces:,} pieces", ["solve", "dubins", "--json", "--pieces", str(pieces)])


def bounded_batch(gaps: Path, count: int, threads: int) -> Workload:
    """With a least radius of 1."""
    arguments: Arguments = ["batch", "fair", gaps, "--min-radius", "1", "--threads", str(threads)]
    return Workload(f"batch fair --min-radius, {count:,} gaps, {on_threads(threads)}", arguments)


def batch(lagrangian: str, gaps: Path, count: int, threads: int) -> Workload:
    arguments: Arguments = ["batch", lagrangian, gaps, "--threads", str(threads)]
    return Workload(f"batch {lagrangian}, {count:,} gaps, {on_threads(threads)}", arguments)


def fair(pieces: int) -> Workload:
    curves = ["--left", "(0,0) (1,1)", "--right", "(4,1) (5,0)"]
    return Workload(f"solve fair, {pieces:,} pieces", ["solve", "fair", *curves, "--pieces", str(pieces)])


def examples() -> list[Workload]:
    """One run of each other kind of work."""
    folder = Path(__file__).resolve().parent.parent / "examples"
    samples: Arguments = ["--left", folder / "left.csv", "--right", folder / "right.csv", "--fit"]
    return [
        Workload("solve dubins", ["solve", "dubins"]),
        Workload("solve figure-eight", ["solve", "figure-eight"]),
        Workload("solve example-6 --all", ["solve", "example-6", "--all"]),
        Workload("solve --fit", ["solve", *samples]),
        Workload("solve pattern", ["solve", "pattern", folder / "wave.json"]),
        Workload("smooth", ["smooth", folder / "scan.csv", "--closed", "--tolerance", "0.8", "--json"]),
        Workload("heal", ["heal", folder / "drawing.dxf", "--json"]),
    ]
