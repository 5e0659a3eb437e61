from collections.abc import Callable, Sequence
from os import PathLike
from typing import TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Curve",
    "CurveFile",
    "Derivation",
    "Healing",
    "Outcome",
    "Problem",
    "Smoothing",
    "Solver",
    "heal",
    "panic",
    "run_command_line",
    "smooth",
]

_Floats: TypeAlias = NDArray[np.float64]
_Path: TypeAlias = str | PathLike[str]
_Listener: TypeAlias = Callable[[str, int, int], object] | None

VERSION: str

@type_check_only
class Solving(TypedDict):
    all: bool
    root: int | None
    digits: int | None

@type_check_only
class Plotting(TypedDict):
    labels: bool
    grid: bool
    comb: bool
    polygon: bool
    legend: bool
    title: bool

@type_check_only
class Writing(TypedDict):
    rendering: str | None
    tolerance: float | None
    dxf_version: str | None
    samples: int | None
    with_neighbours: bool
    keep: bool

@type_check_only
class Loading(TypedDict):
    both: CurveFile | None
    left: CurveFile | None
    right: CurveFile | None
    through: CurveFile | None
    start: CurveFile | None
    pick: Sequence[str] | None
    ends: str | None
    fit: bool

@type_check_only
class HealRequest(TypedDict):
    snap: float | None
    max_gap: float | None
    allow: list[str] | None
    dedupe: bool
    join: bool
    layers: list[str]
    problem: Problem | None
    writing: Writing

@type_check_only
class SmoothRequest(TypedDict):
    tolerance: float
    closed: bool
    fix_ends: bool
    corner_angle: float | None
    drop_outliers: bool
    pick: list[str]

@type_check_only
class Report(TypedDict):
    json: str
    text: str

@type_check_only
class Arrays(TypedDict):
    names: list[str]
    statuses: NDArray[np.uint8]
    values: _Floats
    degrees: NDArray[np.intp]
    counts: NDArray[np.intp]
    points: int
    control_points: _Floats

@final
class Curve:
    def __new__(cls, points: _Floats, knots: list[float] | None, weights: list[float] | None) -> Curve: ...
    @property
    def degree(self) -> int: ...
    @property
    def knots(self) -> list[float]: ...
    @property
    def weights(self) -> list[float] | None: ...
    @property
    def control_points(self) -> list[list[float]]: ...
    def points_at(self, parameters: _Floats) -> _Floats: ...
    def curvatures_at(self, parameters: _Floats) -> _Floats: ...

@final
class CurveFile:
    @staticmethod
    def read(path: _Path, columns: list[str]) -> CurveFile: ...
    @staticmethod
    def from_bytes(name: str, content: bytes) -> CurveFile: ...
    @staticmethod
    def from_points(name: str, points: _Floats) -> CurveFile: ...
    @staticmethod
    def from_curves(name: str, curves: list[Curve]) -> CurveFile: ...
    def curves(self) -> list[Curve]: ...
    def names(self) -> list[str]: ...
    def notes(self) -> list[str]: ...
    def save(self, path: _Path, writing: Writing) -> list[str]: ...

@final
class Derivation:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def latex(self, standalone: bool, width: int | None) -> str: ...
    def script(self, system: str) -> str: ...

@final
class Outcome:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def plot(self, plotting: Plotting) -> str | None: ...
    def save(self, path: _Path, writing: Writing) -> list[str]: ...

@final
class Problem:
    @staticmethod
    def parse(name: str, text: str) -> Problem: ...
    @staticmethod
    def read(path: _Path) -> Problem: ...
    @staticmethod
    def built_in(name: str) -> Problem: ...
    @staticmethod
    def built_ins() -> list[tuple[str, str]]: ...
    def with_entry(self, name: str, entry: str) -> Problem: ...
    def with_param(self, name: str, value: float) -> Problem: ...
    def with_curves(self, left: Curve, right: Curve) -> Problem: ...
    def with_files(self, loading: Loading) -> Problem: ...
    def with_bounds(self, min_radius: float | None, length: float | None, adds_pieces: bool) -> Problem: ...
    def params(self) -> dict[str, float | None]: ...
    def derive(self, form: str, steps: bool, conserved: bool) -> Derivation: ...
    def code(self, language: str) -> str: ...
    def check(self) -> Report: ...
    def solve(self, solving: Solving, listener: _Listener) -> Outcome: ...
    def sweep(self, name: str, ends: list[float], count: int, listener: _Listener) -> list[tuple[float, Outcome]]: ...

@final
class Solver:
    def __new__(cls, problem: Problem) -> Solver: ...
    def solve(self, left: Curve, right: Curve) -> Outcome: ...
    def solve_arrays(self, lefts: _Floats, rights: _Floats, threads: int | None, listener: _Listener) -> Arrays: ...

@final
class Healing:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def summary(self) -> str: ...
    def plot(self) -> str: ...
    def save(self, path: _Path, writing: Writing) -> list[str]: ...

@final
class Smoothing:
    def jsons(self) -> list[str]: ...
    def texts(self) -> list[str]: ...
    def plot(self, plotting: Plotting) -> str | None: ...
    def save(self, path: _Path, writing: Writing) -> list[str]: ...

def heal(file: CurveFile, request: HealRequest, listener: _Listener) -> Healing: ...
def smooth(file: CurveFile, request: SmoothRequest, listener: _Listener) -> Smoothing: ...
def run_command_line(arguments: list[str]) -> int: ...
def panic(message: str, is_long_call: bool) -> None: ...
