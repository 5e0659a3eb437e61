"""Scores our Lagrangians beside the G2 clothoid, by how well they recover what was cut from letters."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import outlines
import workloads
from fonts import OUTLINE_TUNING, FontSet
from outlines import Array, Case
from program import Program

PEER = "G2 clothoid"
DEFAULT = "fair"
DRAWN = "outline"
LAGRANGIANS = (DEFAULT, DRAWN, "minimum-variation", "bending", "elastica")
GAPS_PER_FONT = 250
RESAMPLES = 4000  # enough to settle the interval's ends to about 0.01
INTERVAL = (2.5, 97.5)  # percentiles


@dataclass(frozen=True)
class Score:
    """How one method did on some gaps."""

    errors: Array
    unsolved: int


@dataclass(frozen=True)
class FamilyScores:
    name: str
    by_method: dict[str, Score]


def score(curves: Sequence[Array | None], cases: Sequence[Case]) -> Score:
    errors = [outlines.error(curve, case.hidden) for curve, case in zip(curves, cases, strict=True)]
    return Score(np.array(errors), sum(curve is None for curve in curves))


def score_methods(program: Program, folder: Path, cases: Sequence[Case]) -> dict[str, Score]:
    path = workloads.write_gaps(folder / "letters.jsonl", (case.gap for case in cases))
    scores = {PEER: score([outlines.clothoid(case.gap) for case in cases], cases)}
    for lagrangian in LAGRANGIANS:
        program.run(["batch", lagrangian, path], may_fail=True)  # an unsolved gap is scored as such
        results = program.results()
        if len(results) != len(cases):
            sys.exit(f"batch {lagrangian} answered {len(results)} of {len(cases)} gaps")
        scores[lagrangian] = score([outlines.sampled(result) for result in results], cases)
    return scores


def score_families(program: Program, folder: Path, font_set: FontSet) -> list[FamilyScores]:
    cases = iter(outlines.cut(font_set.files(), GAPS_PER_FONT))
    scores = []
    for family in font_set.families:
        own_cases = [next(cases) for _ in range(GAPS_PER_FONT * len(family.files))]
        scores.append(FamilyScores(family.name, score_methods(program, folder, own_cases)))
    return scores


def pooled(families: Sequence[FamilyScores], method: str) -> Score:
    scores = [family.by_method[method] for family in families]
    return Score(np.concatenate([each.errors for each in scores]), sum(each.unsolved for each in scores))


def ratio_of_means(families: Sequence[FamilyScores], method: str) -> str:
    """The method's mean error as a share of the clothoid's, with a bootstrap interval.

    The gaps of a family resemble one another, so families are drawn first, and then gaps within each.
    Both methods are scored on the same draw.
    """
    rng = np.random.default_rng(0)
    pairs = [np.array([family.by_method[name].errors for name in (method, PEER)]) for family in families]
    ratios = []
    for _ in range(RESAMPLES):
        totals = np.zeros(2)
        for drawn in rng.integers(len(pairs), size=len(pairs)):
            count = pairs[drawn].shape[1]
            totals += pairs[drawn].take(rng.integers(count, size=count), axis=1).sum(axis=1)
        ratios.append(totals[0] / totals[1])

    ratio = pooled(families, method).errors.mean() / pooled(families, PEER).errors.mean()
    low, high = np.percentile(ratios, INTERVAL)
    return f"{ratio:8.2f} ({low:.2f} to {high:.2f})"


def print_default(name: str, families: Sequence[FamilyScores]) -> None:
    ours = pooled(families, DEFAULT).errors
    theirs = pooled(families, PEER).errors
    print(f"  {name:24}{len(ours):6}{theirs.mean():10.3f}{ours.mean():8.3f}{ratio_of_means(families, DEFAULT)}")


def print_methods(families: Sequence[FamilyScores]) -> None:
    print(f"  {'on all the gaps':24}{'median':>8}{'mean':>8}{'90th':>8}{'unsolved':>10}{'ratio':>8}")
    for method in (PEER, *LAGRANGIANS):
        total = pooled(families, method)
        figures = f"{np.median(total.errors):8.3f}{total.errors.mean():8.3f}{np.percentile(total.errors, 90):8.3f}"
        ratio = "" if method == PEER else ratio_of_means(families, method)
        print(f"  {method:24}{figures}{total.unsolved:10}{ratio}")


def print_drawn(name: str, families: Sequence[FamilyScores]) -> None:
    fresh = [family for family in families if family.name not in OUTLINE_TUNING]
    if fresh:
        theirs = pooled(fresh, PEER).errors
        ours = [pooled(fresh, method).errors for method in (DEFAULT, DRAWN)]
        ratios = [average(errors) / average(theirs) for average in (np.median, np.mean) for errors in ours]
        print(f"  {name:24}{len(theirs):6}" + "".join(f"{ratio:9.2f}" for ratio in ratios))


def report(program: Program, folder: Path, font_sets: Sequence[FontSet]) -> None:
    print("error in percent of the chord; a ratio is of the mean to the clothoid's, with its 95% interval")
    print(f"  {'mean error':24}{'gaps':>6}{'clothoid':>10}{DEFAULT:>8}{'ratio':>8}")
    every_family = []
    by_set = {}
    for font_set in font_sets:
        families = score_families(program, folder, font_set)
        print_default(font_set.name, families)
        for family in families:
            print_default(f"  {family.name}", [family])
        every_family += families
        by_set[font_set.name] = families
    print_default("all", every_family)
    print()
    print_methods(every_family)
    print(f"\n  outside the tuning of {DRAWN}: the medians of {DEFAULT} and {DRAWN} as ratios, and then their means")
    for name, families in {**by_set, "all": every_family}.items():
        print_drawn(name, families)
