"""A problem: stating it, and all that can be asked of it."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from . import _arrays, _native
from ._check import Check
from ._curves import Source, is_file, labels, native_curve, native_file
from ._derivation import Derivation, Form
from ._errors import Error
from ._many import Many
from ._output import FilePath
from ._result import Result

Listener: TypeAlias = Callable[[str, int, int], object]
"""It is told about twenty times a second what is being counted, how many are done, and the total or 0."""
Ends: TypeAlias = Literal["nearest", "end,start", "end,end", "start,start", "start,end"]

# How a line of a `.lag` file starts, and an expression does not.
ENTRY_START = re.compile(r"\s*(#|$|[$\w]+\s*=|(param|let|function|constraint)\s)")


@dataclass(frozen=True)
class Step:
    """A call that makes a native problem, or changes one. A problem is pickled as its steps."""

    method: str
    arguments: tuple[Any, ...]


class Problem:
    """A Lagrangian, the shape of the spline, and perhaps the curves that it joins.

    The text is that of a `.lag` file, or the Lagrangian's expression alone. Keywords are as for `set`:

    >>> problem = Problem("sum(i, norm2(I_<i,2>))", pieces=4)
    >>> problem.derive().general[0].text
    '2*I_<i-2,4>'
    """

    def __init__(self, text: str, /, **entries: Any) -> None:
        if not isinstance(text, str):
            raise TypeError(f"a problem is made from text, not {type(text).__name__}; Problem.read reads a file")
        if text.strip() in self.built_ins() or (text.endswith(".lag") and "=" not in text):
            method = "read" if text.endswith(".lag") else "built_in"
            raise Error(f"{text!r} is no Lagrangian; write Problem.{method}({text.strip()!r})", "syntax")
        is_expression = "\n" not in text.strip() and not ENTRY_START.match(text)
        self._start(Step("parse", ("input", f"L = {text.strip()}" if is_expression else text)), entries)

    @classmethod
    def built_in(cls, name: str, /, **entries: Any) -> Problem:
        """One of the Lagrangians that `built_ins` lists, such as `fair`."""
        return cls.__new__(cls)._start(Step("built_in", (name,)), entries)

    @classmethod
    def read(cls, path: FilePath, /, **entries: Any) -> Problem:
        """The problem in a `.lag` file."""
        return cls.__new__(cls)._start(Step("read", (os.path.abspath(path),)), entries)

    @staticmethod
    def built_ins() -> dict[str, str]:
        """The name of each built-in Lagrangian, with a line on what it is."""
        return dict(_native.Problem.built_ins())

    def _start(self, first: Step, entries: dict[str, Any]) -> Problem:
        self._native: _native.Problem = getattr(_native.Problem, first.method)(*first.arguments)
        self._steps = [first]
        self._states_pieces = False
        return self.set(**entries)

    def set(
        self,
        *lines: str,
        params: Mapping[str, float] | None = None,
        min_radius: float | None = None,
        length: float | None = None,
        **entries: Any,
    ) -> Problem:
        """Adds or replaces entries, and returns the problem. After an error it is as it was.

        Args:
            lines: Each is an entry as in a `.lag` file, such as `"param w = 1/2"`. A constraint joins the others.
            params: New values for parameters that the problem has.
            min_radius: Adds a bound on the curvature, and pieces if it needs them.
            length: Adds a constraint on the arc length, and pieces if it needs them.
            entries: Settings such as `pieces=5`, `scheme="paper"`, `continuity="G2"` or `closed=True`.
        """
        steps = [Step("with_entry", ("entry", line)) for line in lines]
        steps += [Step("with_entry", (key, _entry(key, value))) for key, value in entries.items()]
        steps += [Step("with_param", (name, value)) for name, value in (params or {}).items()]
        states_pieces = self._states_pieces or "pieces" in entries
        if min_radius is not None or length is not None:
            steps.append(Step("with_bounds", (min_radius, length, not states_pieces)))
        self._take(steps)
        self._states_pieces = states_pieces
        return self

    def _take(self, steps: list[Step]) -> None:
        native = self._native
        for step in steps:
            native = getattr(native, step.method)(*step.arguments)
        self._native = native
        self._steps = [*self._steps, *steps]
        self.__dict__.pop("_solver", None)

    @property
    def params(self) -> dict[str, float | None]:
        """The value of each parameter, or None if it has no plain one."""
        return self._native.params()

    def derive(self, form: Form = "invariants", *, steps: bool = False, conserved: bool = False) -> Derivation:
        """The Euler-Lagrange equations.

        Args:
            form: What they are written in: the `invariants`, the same made `compact` by names, the coordinates of the
                `points`, the `unknowns`, or for an integral the curvature and torsion of a `smooth` curve.
            steps: Add the partial derivatives, the adjoint and the substitution.
            conserved: Add what Noether's theorem conserves.
        """
        return Derivation(self._native, form, steps, conserved)

    def code(self, language: Literal["c", "rust"]) -> str:
        """The residual and the Jacobian of the equations, as source code."""
        return self._native.code(language)

    def check(self) -> Check:
        """Counts the equations against the unknowns."""
        report = self._native.check()
        return Check(report["json"], report["text"])

    def solve(
        self,
        left: Source | None = None,
        right: Source | None = None,
        *,
        curves: FilePath | bytes | None = None,
        pick: Sequence[str | int] | None = None,
        ends: Ends | None = None,
        columns: Sequence[str | int] = (),
        fit: bool = False,
        through: Source | None = None,
        start: Source | None = None,
        all: bool = False,
        root: int | None = None,
        digits: int | None = None,
        progress: Listener | None = None,
    ) -> Result:
        """Finds the curve. The problem itself does not change.

        Args:
            left: The curve that ends at the gap: its control points, a SciPy `BSpline`, a `Curve` or a file.
                It may be left out if the problem has its own.
            right: The curve that starts at the gap.
            curves: One file with both curves.
            pick: Which two of a file's curves, by their names or their numbers from 1.
            ends: Which of their ends to join.
            columns: Those of a table that are x, y and perhaps z.
            fit: Take lists of points as noisy samples, and fit them together with the gap.
            through: Points that the curve meets in order.
            start: A polyline to start from, which picks among minima.
            all: List every isolated real root, with proofs where possible.
            root: Take this root of that list as the answer, counted from 1.
            digits: Refine the answer to so many significant digits.
            progress: A function that is told how the work goes. If it raises an exception, the work stops.
        """
        native = self._native
        if left is not None and right is not None and not (fit or ends or is_file(left) or is_file(right)):
            native = native.with_curves(native_curve("left", left), native_curve("right", right))
            left = right = None
        if through is not None and not self._states_pieces:
            native = native.with_bounds(None, None, True)
        if pick is not None and len(labels(pick)) != 2:
            raise Error(f"pick takes two names or numbers, not {pick!r}")

        def file(name: str, source: Any) -> _native.CurveFile | None:
            return None if source is None else native_file(name, source, columns)

        loading: _native.Loading = {
            "both": file("curves", curves),
            "left": file("left", left),
            "right": file("right", right),
            "through": file("through", through),
            "start": file("start", start),
            "pick": None if pick is None else labels(pick),
            "ends": ends,
            "fit": fit,
        }
        if any(loading.values()):
            native = native.with_files(loading)
        asked: _native.Solving = {
            "all": all,
            "root": _arrays.whole("root", root),
            "digits": _arrays.whole("digits", digits),
        }
        return Result(native.solve(asked, progress))

    @cached_property
    def _solver(self) -> _native.Solver:
        return _native.Solver(self._native)

    def solve_many(
        self, lefts: ArrayLike, rights: ArrayLike, *, threads: int | None = None, progress: Listener | None = None
    ) -> Many:
        """Fills many gaps, with exactly the answers of `solve`. The problem is compiled only once.

        Args:
            lefts: The control points of the left curves, of the shape (gaps, points, dimension).
            rights: Those of the right curves.
            threads: By default there is one for each core.
            progress: As for `solve`.
        """
        left_points = _arrays.points("lefts", lefts, ("gaps",))
        right_points = _arrays.points("rights", rights, ("gaps",))
        solver = self._solver
        arrays = solver.solve_arrays(left_points, right_points, _arrays.whole("threads", threads), progress)
        return Many(solver, left_points, right_points, arrays)

    def sweep(
        self, name: str, first: float, last: float, count: int = 11, *, progress: Listener | None = None
    ) -> dict[float, Result]:
        """Solves for even values of a parameter, each from the answer before, and gives each value's result."""
        _arrays.whole("count", count)
        return {value: Result(outcome) for value, outcome in self._native.sweep(name, [first, last], count, progress)}

    def __getstate__(self) -> dict[str, Any]:
        return {"steps": self._steps, "states_pieces": self._states_pieces}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._start(state["steps"][0], {})._take(state["steps"][1:])
        self._states_pieces = state["states_pieces"]

    def __repr__(self) -> str:
        return f"<varicurve.Problem {self._steps[0].arguments[-1]!r}>"


def _entry(key: str, value: Any) -> str:
    """The line of a `.lag` file that a keyword stands for."""
    if key in ("constraint", "param", "let", "function"):
        return f"{key} {value}"
    if isinstance(value, bool):
        return f"{key} = {str(value).lower()}"
    if isinstance(value, str | numbers.Real):
        return f"{key} = {value}"
    if key in ("left", "right", "through", "start"):
        rows = _arrays.points(key, value).tolist()
        return f"{key} = " + " ".join(str(tuple(row)) for row in rows)
    return f"{key} = " + ", ".join(str(part) for part in value)
