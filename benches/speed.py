"""Times varicurve beside its peers, and checks that their answers agree.

Our time is the whole process, files included. A peer's leaves out the start of Python and its imports,
and the peer reads and writes no files. Each time is the best of several runs.
"""

import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import casadi
import flint
import numpy as np
import symengine
import sympy
import varicurve

import peers
import workloads
from program import Program, milliseconds
from workloads import BATCH_CHAINS, DERIVED_POINTS, LONG_CHAIN_POINTS, SHORT_CHAIN_POINTS, THREAD_COUNTS, Workload

# A peer runs as often as we do, unless it has used up its time.
RUNS = 20
SECONDS_FOR_A_PEER = 5.0

# How far roots may differ. Both sides stop on a small gradient, which a long chain magnifies more.
SHORT_CHAIN_AGREEMENT = 1e-8
LONG_CHAIN_AGREEMENT = 1e-6
# Energies agree within a share of their size, or, for arcs and lines that cost nothing, near zero.
ENERGY_AGREEMENT = 1e-6
ZERO_ENERGY = 1e-8
# The energy is not convex, so two solvers may now and then settle in different minima.
SHARE_OF_EQUAL_ENERGIES = 0.97


@dataclass(frozen=True)
class Timing:
    """A peer's best time, and what it returned."""

    name: str
    seconds: float
    answer: Any


@dataclass(frozen=True)
class Race:
    """Our best time on a workload, and those of the peers."""

    workload: Workload
    seconds: float
    peers: list[Timing]

    def report(self) -> None:
        print(f"{self.workload.name:56}{milliseconds(self.seconds)}")
        for rank, peer in enumerate(sorted(self.peers, key=lambda peer: peer.seconds)):
            remark = "  the fastest peer, as a multiple of our time" if rank == 0 else ""
            print(f"  {peer.name:54}{milliseconds(peer.seconds)}{peer.seconds / self.seconds:9.2f}x{remark}")


def seconds_of(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(our_time: Callable[[], float], workload: Workload, entrants: dict[str, Callable[[], Any]]) -> Race:
    """We and the peers take turns, so that a slow spell of the machine falls on all."""
    ours = []
    times: dict[str, list[float]] = {name: [] for name in entrants}
    answers = {}
    for _ in range(RUNS):
        ours.append(our_time())
        for name, work in entrants.items():
            if sum(times[name]) < SECONDS_FOR_A_PEER:
                start = time.perf_counter()
                answer = work()
                times[name].append(time.perf_counter() - start)
                answers[name] = answer
    return Race(workload, min(ours), [Timing(name, min(times[name]), answers[name]) for name in entrants])


def require(agree: bool | np.bool_, workload: Workload, peer: Timing) -> None:
    if not agree:
        sys.exit(f"{workload.name}: our answers disagree with those of {peer.name}")


def versions() -> str:
    return ", ".join(f"{peer.__name__} {peer.__version__}" for peer in (flint, symengine, sympy, casadi))


def derive(program: Program) -> None:
    workload = workloads.derive()
    entrants: dict[str, Callable[[], Any]] = {
        "python-flint": partial(peers.derive_with_flint, DERIVED_POINTS),
        "SymEngine": partial(peers.derive_with_expressions, symengine, DERIVED_POINTS),
        "SymPy": partial(peers.derive_with_expressions, sympy, DERIVED_POINTS),
    }
    result = race(partial(program.run, workload.arguments), workload, entrants)

    lines = program.output.read_text().splitlines()
    ours = [symengine.sympify(line.split(" = ")[1]) for line in lines if line.startswith("E_")]
    for peer in result.peers:
        require(ours == [symengine.sympify(text) for text in peer.answer], workload, peer)
    result.report()


def batch(program: Program, folder: Path) -> None:
    ends = workloads.chain_ends(BATCH_CHAINS)
    path = workloads.write_chains(folder, ends)
    solver = peers.short_chain_solver(SHORT_CHAIN_POINTS, folder)
    starts = casadi.DM(np.tile(peers.chain_start(SHORT_CHAIN_POINTS), (BATCH_CHAINS, 1)).T)
    given = casadi.DM(ends.reshape(BATCH_CHAINS, -1).T)

    for threads in THREAD_COUNTS:
        mapped = partial(solver.map(BATCH_CHAINS, "thread", threads), starts, given)
        name = f"CasADi fast_newton, compiled beforehand, {workloads.on_threads(threads)}"
        whole = workloads.batch("chain", path, BATCH_CHAINS, threads)
        brief = Workload(f"{whole.name}, --keys", [*whole.arguments, "--keys", "status,control_points"])
        for workload in (whole, brief):
            result = race(partial(program.run, workload.arguments), workload, {name: mapped})
            require_chains(np.array([gap["control_points"] for gap in program.results()]), result)

        solve_many = partial(varicurve.Problem.built_in("chain").solve_many, ends[:, :2], ends[:, 2:], threads=threads)
        workload = Workload(whole.name.replace("batch", "Python's solve_many,"), [])
        require_chains(solve_many().control_points, race(partial(seconds_of, solve_many), workload, {name: mapped}))


def require_chains(control_points: Any, result: Race) -> None:
    inner = control_points[:, 2:-2].reshape(BATCH_CHAINS, -1)
    for peer in result.peers:
        require(np.abs(inner - np.array(peer.answer)[2:].T).max() < SHORT_CHAIN_AGREEMENT, result.workload, peer)
    result.report()


def solve(program: Program) -> None:
    """One chain is solved once, so the peer's set-up counts, as ours does. Its Newton's method is also timed alone."""
    n = LONG_CHAIN_POINTS
    workload = workloads.chain("solve", n)
    start = casadi.DM(peers.chain_start(n))
    ends = casadi.DM([-1, -1, 0, 0, n - 1, 0, n, 0.5])
    entrants: dict[str, Callable[[], Any]] = {
        "CasADi newton on MX, with its set-up": lambda: peers.long_chain_solver(casadi.MX, n)(start, ends),
        "CasADi newton on SX, with its set-up": lambda: peers.long_chain_solver(casadi.SX, n)(start, ends),
        "CasADi newton, set up beforehand": partial(peers.long_chain_solver(casadi.SX, n), start, ends),
    }
    result = race(partial(program.run, workload.arguments), workload, entrants)

    inner = np.array(program.results()[0]["control_points"][2:-2]).ravel()
    for peer in result.peers:
        require(np.abs(inner - np.array(peer.answer).ravel()[2:]).max() < LONG_CHAIN_AGREEMENT, workload, peer)
    result.report()


def fair(program: Program, folder: Path, fonts: Sequence[Path]) -> None:
    gaps = workloads.letter_gaps(fonts)
    path = workloads.write_gaps(folder / "letters.jsonl", gaps)
    inputs = [peers.fair_input(gap) for gap in gaps]
    starts = casadi.DM([each.start for each in inputs]).T
    ends = casadi.DM([each.ends for each in inputs]).T
    sqp = peers.fair_solver("sqpmethod", peers.SQP_OPTIONS, folder)
    ipopt = peers.fair_solver("ipopt", peers.IPOPT_OPTIONS, folder)

    for threads in THREAD_COUNTS:
        workload = workloads.batch("fair", path, len(gaps), threads)
        name = f"CasADi SQP, compiled beforehand, {workloads.on_threads(threads)}"
        entrants: dict[str, Callable[[], Any]] = {name: partial(sqp.map(len(gaps), "thread", threads), starts, ends)}
        if threads == 1:  # IPOPT's linear solver, MUMPS, cannot run on several threads at once
            entrants["CasADi IPOPT, compiled beforehand, 1 thread"] = partial(ipopt.map(len(gaps)), starts, ends)
        result = race(partial(program.run, workload.arguments), workload, entrants)

        energies = [gap["value"] for gap in program.results()]
        counts = []
        for peer in result.peers:
            same = np.isclose(energies, np.array(peer.answer).ravel(), rtol=ENERGY_AGREEMENT, atol=ZERO_ENERGY)
            require(same.mean() > SHARE_OF_EQUAL_ENERGIES, workload, peer)
            counts.append(f"  the least energies agree on {same.sum()} of {len(gaps)} gaps with {peer.name}")
        result.report()
        print(*counts, sep="\n")
