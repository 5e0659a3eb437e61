"""How our time grows with ten times the work."""

from pathlib import Path

import workloads
from program import Program, RunFailed, milliseconds
from workloads import CORES, LINKS, LONG_CHAIN_POINTS, LONGEST_CHAIN_POINTS, MOST_LINKS, Workload

ROUNDS = 5
FACTOR = 10
FEWER_CHAINS = 100_000
FEWER_PIECES = (3, 10, 30, 100, 300)
FEWER_BOUNDED_PIECES = (50, 200, 500)


def growth(program: Program, small: Workload, large: Workload) -> str:
    """The two sizes take turns, so that a slow spell of the machine falls on both."""
    small_times: list[float] = []
    large_times: list[float] = []
    for _ in range(ROUNDS):
        for workload, times in ((small, small_times), (large, large_times)):
            try:
                times.append(program.run(workload.arguments))
            except RunFailed as failure:
                return f"FAILED on {workload.name}, with {failure}"

    before = min(small_times)
    after = min(large_times)
    memory = program.peak_megabytes(large.arguments)
    return f"{milliseconds(before)} to{milliseconds(after)}{after / before:7.1f}x{memory:6.0f} MB"


def report(program: Program, folder: Path) -> None:
    def line(small: Workload, large: Workload) -> None:
        print(f"  {large.name:40}{growth(program, small, large)}")

    def chains(count: int) -> Workload:
        return workloads.batch("chain", workloads.write_chains(folder, workloads.chain_ends(count)), count, CORES)

    print("growth: the time for a tenth of the work and for all of it, their ratio, and the peak memory")
    for command in ("solve", "check"):
        line(workloads.chain(command, LONG_CHAIN_POINTS), workloads.chain(command, LONGEST_CHAIN_POINTS))
    line(workloads.links(LINKS), workloads.links(MOST_LINKS))
    line(chains(FEWER_CHAINS), chains(FACTOR * FEWER_CHAINS))
    for pieces in FEWER_PIECES:
        line(workloads.fair(pieces), workloads.fair(FACTOR * pieces))
    for pieces in FEWER_BOUNDED_PIECES:
        line(workloads.dubins(pieces), workloads.dubins(FACTOR * pieces))
