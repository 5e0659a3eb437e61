"""Times two binaries side by side on every workload, to show whether a change has cost speed."""

import statistics
import time
from collections.abc import Sequence
from pathlib import Path

import workloads
from program import Program, RunFailed, milliseconds
from workloads import BATCH_CHAINS, LINKS, LONG_CHAIN_POINTS, LONGEST_CHAIN_POINTS, THREAD_COUNTS, Workload

# Noise only ever adds time, so the best run is the measure. Short runs get as many more rounds as fit.
FEWEST_ROUNDS = 15
SECONDS_FOR_EACH = 5.0
FAIR_PIECES = 200


def every_workload(folder: Path, fonts: Sequence[Path]) -> list[Workload]:
    chains = workloads.write_chains(folder, workloads.chain_ends(BATCH_CHAINS))
    gaps = workloads.letter_gaps(fonts)
    letters = workloads.write_gaps(folder / "letters.jsonl", gaps)
    return [
        workloads.derive(),
        *(workloads.batch("chain", chains, BATCH_CHAINS, threads) for threads in THREAD_COUNTS),
        workloads.chain("solve", LONG_CHAIN_POINTS),
        workloads.chain("solve", LONGEST_CHAIN_POINTS),
        workloads.chain("check", LONGEST_CHAIN_POINTS),
        *(workloads.batch("fair", letters, len(gaps), threads) for threads in THREAD_COUNTS),
        workloads.fair(FAIR_PIECES),
        workloads.links(LINKS),
        workloads.links_from_start(LINKS),
        *workloads.examples(),
    ]


def side_by_side(program: Program, baseline: Program, workload: Workload) -> str:
    """The two take turns, so that a slow spell of the machine falls on both, and alternate in going first."""
    times: dict[Program, list[float]] = {program: [], baseline: []}
    order = [program, baseline]
    deadline = time.perf_counter() + SECONDS_FOR_EACH
    while len(times[program]) < FEWEST_ROUNDS or time.perf_counter() < deadline:
        for binary in order:
            try:
                times[binary].append(binary.run(workload.arguments))
            except RunFailed as failure:
                return f"{binary.path} FAILED with {failure}"
        order.reverse()

    best = min(times[program])
    baseline_best = min(times[baseline])
    # A second measure of the same ratio. Where the two differ, the machine was too busy to trust either.
    median = statistics.median(a / b for a, b in zip(times[program], times[baseline], strict=True))
    ratios = f"{best / baseline_best:8.2f}{median:14.2f}"
    return f"{milliseconds(best)}{milliseconds(baseline_best)}{ratios}{len(times[program]):7}"


def report(program: Program, baseline: Program, folder: Path, fonts: Sequence[Path]) -> None:
    print(f"{program.path} against {baseline.path}; a ratio above 1 means that the first is slower")
    print(f"  {'':38}{'program':>12}{'against':>12}{'ratio':>8}{'median ratio':>14}{'runs':>7}")
    for workload in every_workload(folder, fonts):
        print(f"  {workload.name:38}{side_by_side(program, baseline, workload)}")
