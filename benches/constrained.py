"""Times varicurve under constraints beside CasADi, in the way that `speed` does, and checks the answers."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import casadi
import numpy as np

import peers
import workloads
from outlines import Json
from program import Program
from speed import race, require
from workloads import LENGTH_OF_LINKS, LINKS, Workload

LINKS_AGREEMENT = 1e-7  # as a share of L

# Each gap is scaled so that its free curve would exceed the bound by a factor in this range.
EXCESS = (1.05, 1.3)
# No curve can help a neighbour that is itself too tight, so its curvature must be below this share of the bound.
TIGHTEST_NEIGHBOUR = 0.95
# The peer has solved a gap if its curvature at the nodes exceeds the bound by less than this share.
PEER_FEASIBLE = 1e-6
# It may exceed the bound between its nodes, which saves it energy. A larger factor than this is another minimum.
CLEARLY = 1.2


def links(program: Program) -> None:
    for workload in (workloads.links(LINKS), workloads.links_from_start(LINKS)):
        race_links(program, workload)


def race_links(program: Program, workload: Workload) -> None:
    entrants: dict[str, Callable[[], Any]] = {
        f"CasADi IPOPT on {symbols.__name__}, with its set-up": partial(
            peers.hang_links, symbols, LINKS, LENGTH_OF_LINKS
        )
        for symbols in (casadi.MX, casadi.SX)
    }
    result = race(partial(program.run, workload.arguments), workload, entrants)
    value = program.results()[0]["value"]
    for peer in result.peers:
        require(np.isclose(value, peer.answer, rtol=LINKS_AGREEMENT), workload, peer)
    result.report()


def tight_gaps(program: Program, folder: Path, fonts: Sequence[Path]) -> list[Json]:
    """Gaps in letters, each at a size at which a least radius of 1 binds."""
    gaps = workloads.letter_gaps(fonts, 6 * workloads.FAIR_GAPS)
    program.run(["batch", "fair", workloads.write_gaps(folder / "free.jsonl", gaps)], may_fail=True)
    random = np.random.default_rng(0)
    tight = []
    for gap, free in zip(gaps, program.results(), strict=True):
        size = free["peak_curvature"] / random.uniform(*EXCESS)
        own = peers.fair_input(gap)
        if max(abs(own.ends[1]), abs(own.ends[3])) / own.chord < TIGHTEST_NEIGHBOUR * size:
            tight.append(gap | {side: (size * np.array(gap[side])).tolist() for side in ("left", "right")})
    return tight[: workloads.FAIR_GAPS]


def peer_inputs(gaps: list[Json]) -> list[Any]:
    """The starts, the ends and the bounds, on a chord of 1."""
    inputs = [peers.fair_input(gap) for gap in gaps]
    columns = [[each.start for each in inputs], [each.ends for each in inputs], [each.chord for each in inputs]]
    return [casadi.DM(column).T for column in columns]


def compare_answers(program: Program, folder: Path, gaps: list[Json], solver: Any) -> list[Json]:
    """Requires that we solve every gap that the peer solves, and gives those."""
    given = peer_inputs(gaps)
    energies, peaks = (np.array(part).ravel() for part in solver.map(len(gaps))(*given))
    it_solves = peaks <= (1 + PEER_FEASIBLE) * np.array(given[2]).ravel()

    workload = workloads.bounded_batch(workloads.write_gaps(folder / "tight.jsonl", gaps), len(gaps), 1)
    program.run(workload.arguments, may_fail=True)
    results = program.results()
    we_solve = np.array([gap["status"] == "solved" for gap in results])
    if (it_solves & ~we_solve).any():
        sys.exit(f"{workload.name}: IPOPT solves the gaps {np.flatnonzero(it_solves & ~we_solve)}, and we do not")

    ratios = (
        np.array([gap["value"] for gap, both in zip(results, it_solves, strict=True) if both]) / energies[it_solves]
    )
    binding = sum(gap["constraints"][0]["active"] for gap in results if gap["status"] == "solved")
    print(f"of {len(gaps)} gaps IPOPT solves {it_solves.sum()} and we {we_solve.sum()}; the bound binds in {binding}")
    print(f"our energy is clearly higher in {(ratios > CLEARLY).sum()} and lower in {(ratios < 1 / CLEARLY).sum()}")
    return [gap for gap, both in zip(gaps, it_solves, strict=True) if both]


def bounded(program: Program, folder: Path, fonts: Sequence[Path]) -> None:
    """Only the gaps that the peer solves are timed, since it takes long to give up."""
    set_up = partial(peers.bounded_fair_solver, folder)
    compiled = set_up(peers.COMPILED)
    gaps = compare_answers(program, folder, tight_gaps(program, folder, fonts), compiled)

    given = peer_inputs(gaps)
    workload = workloads.bounded_batch(workloads.write_gaps(folder / "tight.jsonl", gaps), len(gaps), 1)
    entrants: dict[str, Callable[[], Any]] = {
        "CasADi IPOPT, compiled beforehand": partial(compiled.map(len(gaps)), *given),
        "CasADi IPOPT, compiled, with its set-up": lambda: set_up(peers.COMPILED).map(len(gaps))(*given),
        "CasADi IPOPT, not compiled, with its set-up": lambda: set_up({"expand": True}).map(len(gaps))(*given),
    }
    race(partial(program.run, workload.arguments), workload, entrants).report()
