"""What `derive` returns."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _arrays, _native
from ._errors import Error

if TYPE_CHECKING:
    from sympy import Expr

Form: TypeAlias = Literal["invariants", "compact", "points", "unknowns", "smooth"]

# In characters of LaTeX: a browser takes seconds to set more, so Jupyter gets plain text.
LONGEST_TYPESET = 30_000
# In points: about the width of a notebook's cell.
CELL_WIDTH = 520
# In points: the range of widths that lines can be broken to.
WIDTHS = range(150, 100_001)


@dataclass(frozen=True)
class Equation:
    """One equation, whose expression is the side that equals zero. Or the definition of a name."""

    name: str
    """Such as `E_2`, `E_3.x` or `E_alpha`."""
    text: str
    """In the language of `.lag` files."""
    latex: str
    """For LaTeX's math mode, with amsmath."""

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {self.latex}$" if len(self.latex) <= LONGEST_TYPESET else None


class Derivation:
    """The Euler-Lagrange equations of a problem. It prints as text, and Jupyter typesets it."""

    def __init__(self, problem: _native.Problem, form: Form, steps: bool, conserved: bool) -> None:
        self._problem = problem
        self._form = form.lower()
        self._native = problem.derive(form, steps, conserved)

    @cached_property
    def _report(self) -> dict[str, Any]:
        return self.to_dict()

    def _listed(self, key: str) -> list[Equation]:
        return [Equation(own["name"], own["text"], own["latex"]) for own in self._report[key]]

    @property
    def equations(self) -> list[Equation]:
        """The equations, in order."""
        return self._listed("equations")

    @property
    def general(self) -> list[Equation]:
        """The equation for a general index, if the Lagrangian is a sum that has one."""
        return self._listed("general")

    @property
    def definitions(self) -> list[Equation]:
        """What the names of the compact and the smooth form stand for."""
        return self._listed("where")

    @property
    def steps(self) -> list[Equation]:
        """The steps that lead to the equations, if they were asked for."""
        return self._listed("steps")

    @property
    def conserved(self) -> list[Equation]:
        """The conserved quantities, if they were asked for."""
        return self._listed("conserved")

    @property
    def unknowns(self) -> list[str]:
        """The names of the unknowns, with the multipliers last."""
        return list(self._report["unknowns"])

    @property
    def notes(self) -> list[str]:
        """How formulas with a second reading were read, and why a list is empty."""
        return list(self._report["notes"])

    def script(self, system: Literal["sympy", "mathematica"]) -> str:
        """The equations of `sympy()` as a script, which defines the lists `unknowns` and `equations`."""
        is_in_vectors = self._form in ("invariants", "compact")
        return (self._problem.derive("unknowns", False, False) if is_in_vectors else self._native).script(system)

    @cached_property
    def _in_sympy(self) -> dict[str, Any]:
        # The script is the library's own. Of the user's text it has only names, which are letters, digits and `_`.
        namespace: dict[str, Any] = {}
        try:
            exec(self.script("sympy"), namespace)
        except (RecursionError, MemoryError, SyntaxError) as error:
            raise Error("the equations are nested too deeply for Python", "limit") from error
        return namespace

    def sympy(self) -> list[Expr]:
        """The equations as SymPy expressions, each of which equals zero. Their symbols are real.

        Invariants are vectors, so for that form and the compact one these are the scalar equations in the unknowns,
        with the boundary conditions put in.
        """
        return list(self._in_sympy["equations"])

    def symbols(self) -> list[Expr]:
        """The unknowns of `sympy()`, as in `sympy.solve(derivation.sympy(), derivation.symbols())`."""
        return list(self._in_sympy["unknowns"])

    def latex(self, *, standalone: bool = False, width: int | None = None) -> str:
        """Displays to paste into a paper, or a whole document. Lines are broken at `width` points, by default 345."""
        if _arrays.whole("width", width) is not None and width not in WIDTHS:
            raise Error(f"width must be from {WIDTHS[0]} to {WIDTHS[-1]} points, not {width}")
        return self._native.latex(standalone, width)

    def to_dict(self) -> dict[str, Any]:
        """The whole report, with the keys of `varicurve derive --json`."""
        report: dict[str, Any] = json.loads(self._native.json())
        return report

    def __repr__(self) -> str:
        return self._native.text().rstrip()

    def _repr_latex_(self) -> str | None:
        displays = re.findall(r"\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", self.latex(width=CELL_WIDTH), re.DOTALL)
        rows = " \\\\[1ex]\n".join(displays)
        return f"$$\\begin{{aligned}}\n{rows}\n\\end{{aligned}}$$" if 0 < len(rows) <= LONGEST_TYPESET else None
