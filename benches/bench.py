"""Times varicurve beside its peers, after checking that their answers agree.

Our time is the whole process, files included. A peer's leaves out the start of Python and its
imports. Each is the best of several runs. Use `benches/run`, which installs what this needs.
"""

import argparse
import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TypeVar

import casadi
import numpy as np
import symengine
import sympy

import outlines
import peers
from outlines import Array, Json

T = TypeVar("T")
PROGRAM = Path(__file__).resolve().parent.parent / "target/release/varicurve"


def best_of(runs: int, work: Callable[[], T]) -> tuple[float, T]:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def require(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"the answers disagree: {what}")


def report(work: str, ours: float, peer: str, theirs: float) -> None:
    print(f"{work:34}{ours * 1e3:9.1f} ms   {peer:16}{theirs * 1e3:9.1f} ms   {theirs / ours:7.1f}x", flush=True)


def chain_ends(count: int) -> Array:
    """p_0, p_1, p_8 and p_9 of the chain, each coordinate moved by up to 0.2."""
    ends = np.array([[-1, -1], [0, 0], [7, 0], [8, 0.5]])
    return np.array(ends + np.random.default_rng(0).uniform(-0.2, 0.2, (count, 4, 2)))


class Bench:
    def __init__(self, folder: Path, fonts: list[Path]) -> None:
        self.folder, self.fonts, self.output = folder, fonts, folder / "output"

    def ours(self, runs: int, *args: str | Path) -> float:
        """The best time of our program, whose output is left in a file."""
        times = []
        for _ in range(runs):
            self.output.unlink(missing_ok=True)
            with self.output.open("wb") as output:
                times.append(best_of(1, lambda: subprocess.run([PROGRAM, *args], stdout=output, check=True))[0])
        return min(times)

    def megabytes(self, *args: str | Path) -> float:
        """Our peak memory, polled from /proc, since rusage would count the Python that we fork from."""
        peak = 0
        with subprocess.Popen([PROGRAM, *args], stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
                peak = max([peak, *(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))])
                time.sleep(0.001)
        return peak * 1024 / 1e6

    def results(self) -> list[Json]:
        return [json.loads(line) for line in self.output.read_text().splitlines()]

    def gaps_file(self, gaps: Iterable[Json]) -> Path:
        path = self.folder / "gaps.jsonl"
        with path.open("w") as file:
            file.writelines(json.dumps(gap) + "\n" for gap in gaps)
        return path

    def chains_file(self, ends: Array) -> Path:
        return self.gaps_file({"id": k, "left": e[:2].tolist(), "right": e[2:].tolist()} for k, e in enumerate(ends))

    def derive(self) -> None:
        lagrangian = "sum(i, (I_<i,2> . I_<i+1,2>)^2)"
        ours = self.ours(20, "derive", "-L", lagrangian, "--dim", "3", "--pieces", "97", "--form", "points")
        printed = [line.split(" = ")[1] for line in self.output.read_text().splitlines() if line.startswith("E_")]
        for algebra, name, runs in ((symengine, "SymEngine", 5), (sympy, "SymPy", 1)):
            theirs, expected = best_of(runs, partial(peers.derive, algebra, 100))
            require([*map(symengine.sympify, printed)] == [*map(symengine.sympify, expected)], "derive")
            report("derive, 100 points in 3D", ours, name, theirs)

    def batch(self) -> None:
        ends = chain_ends(50_000)
        path, solver = self.chains_file(ends), peers.chain_solver(8).map(len(ends))
        start, given = (casadi.DM(a.T) for a in (np.tile(peers.chain_start(8), (len(ends), 1)), ends.reshape(-1, 8)))
        theirs, roots = best_of(3, lambda: solver(start, given))
        for label, flags in (("", []), (", 1 thread", ["--threads", "1"])):
            ours = self.ours(10, "batch", "chain", path, *flags)
            handles = [[result["unknowns"][name] for name in ("alpha", "beta")] for result in self.results()]
            require(np.abs(np.array(handles) - np.array(roots)[:2].T).max() < 1e-8, "batch")
            report(f"batch, 50,000 chains{label}", ours, "CasADi Newton", theirs)

    def solve(self) -> None:
        n = 10_000
        ours = self.ours(20, "solve", "chain", "--pieces", str(n - 3), "--json")
        theirs, root = best_of(3, lambda: peers.chain_solver(n)(peers.chain_start(n), [-1, -1, 0, 0, n - 1, 0, n, 0.5]))
        inner = np.array(self.results()[0]["control_points"][2:-2])
        require(np.abs(inner.ravel() - np.array(root).ravel()[2:]).max() < 1e-6, "solve")
        report("solve, chain of 10,000", ours, "CasADi Newton", theirs)

    def fair(self) -> None:
        gaps = [case.gap for case in outlines.cut(self.fonts, 300 // len(self.fonts))]
        path, solver = self.gaps_file(gaps), peers.fair_solver()
        theirs, energies = best_of(3, lambda: [solver(gap) for gap in gaps])
        for label, flags in (("", []), (", 1 thread", ["--threads", "1"])):
            ours = self.ours(20, "batch", "fair", path, *flags)
            same = np.isclose([result["value"] for result in self.results()], energies, rtol=1e-6, atol=1e-8)
            # The energy is not convex, so two solvers may now and then settle in different minima.
            require(bool(same.mean() > 0.97), f"fair, on {(~same).sum()} gaps")
            report(f"batch fair, {len(gaps)} gaps{label}", ours, "CasADi IPOPT", theirs)
        print(f"  the least energies agree on {same.sum()} of {len(gaps)} gaps")

    def growth(self, what: str, small: list[str | Path], large: list[str | Path]) -> None:
        # The two sizes take turns, so that a slow spell of the machine falls on both.
        first, second = np.min([(self.ours(1, *small), self.ours(1, *large)) for _ in range(5)], axis=0)
        memory = self.megabytes(*large)
        print(f"{what:34}{first * 1e3:9.1f} ms to {second * 1e3:7.1f} ms  {second / first:5.1f}x  {memory:5.0f} MB")

    def scaling(self) -> None:
        for command in ("solve", "check"):
            chain = (command, "chain", "--json", "--pieces")
            self.growth(f"{command}, 10,000 to 100,000 points", [*chain, "9997"], [*chain, "99997"])
        fewer = self.chains_file(chain_ends(100_000)).rename(self.folder / "fewer.jsonl")
        more = self.chains_file(chain_ends(1_000_000))
        self.growth("batch, 100,000 to 1,000,000 gaps", ["batch", "chain", fewer], ["batch", "chain", more])

    def quality(self) -> None:
        cases = outlines.cut(self.fonts, 250)
        path = self.gaps_file(case.gap for case in cases)
        curves: dict[str, list[Array | None]] = {"G2 clothoid": [outlines.clothoid(case.gap) for case in cases]}
        for name in ("fair", "minimum-variation", "bending", "elastica"):
            with self.output.open("wb") as output:
                subprocess.run([PROGRAM, "batch", name, path], stdout=output, check=False)
            curves[name] = [outlines.sampled(result) for result in self.results()]
        print(f"error on {len(cases)} gaps, in percent of the chord: median, mean, 90th percentile; ratio of means")
        means = []
        for name, filled in curves.items():
            e = [outlines.error(curve, case.hidden) for curve, case in zip(filled, cases, strict=True)]
            means.append(np.mean(e))
            figures = f"{np.median(e):7.3f}{means[-1]:7.3f}{np.percentile(e, 90):7.3f}{means[-1] / means[0]:7.2f}"
            print(f"  {name:18}{figures}   {sum(curve is None for curve in filled)} unsolved")


def installed_fonts() -> list[Path]:
    fonts = []
    for package, family in (("font_source_serif_pro", "SourceSerifPro"), ("font_source_sans_pro", "SourceSansPro")):
        spec = importlib.util.find_spec(package)
        if spec is None or spec.origin is None:
            sys.exit(f"{package} is not installed: use benches/run")
        fonts += [Path(spec.origin).parent / "files" / f"{family}-{style}.otf" for style in ("Regular", "It")]
    return fonts


def main() -> None:
    names = ["derive", "batch", "solve", "fair", "scaling", "quality"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--fonts", nargs="+", type=Path, help="fonts to cut gaps from")
    args = parser.parse_args()
    if not set(args.parts) <= set(names):
        parser.error(f"the parts are {', '.join(names)}")
    versions = (f"{peer.__name__} {peer.__version__}" for peer in (symengine, sympy, casadi))
    print(f"{os.cpu_count()} cores;", ", ".join(versions))
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), args.fonts or installed_fonts())
        for name in args.parts or names:
            getattr(bench, name)()


if __name__ == "__main__":
    main()
