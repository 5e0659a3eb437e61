"""Has other programs read our equations: SymPy and Mathics3 run the scripts, and pdfLaTeX sets the pages."""

import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sympy
from mathics.core.load_builtin import import_and_load_builtins
from mathics.session import MathicsSession

from program import Program

# Both sides work in floats, on Gauss sums of many terms.
AGREEMENT = 1e-9
# Few pieces and nodes keep the scripts small enough for Mathics3.
SMALL = ["--pieces", "2", "--nodes", "2", "--constraint", "none"]
SCRIPTS = [
    *([f"example-{number}", "--form", form] for number in range(1, 7) for form in ("points", "unknowns")),
    *([name, *SMALL] for name in ("chain", "hanging-chain", "kepler", "pendulum", "product", "elastica", "catenoid")),
    ["links", "--pieces", "3"],
    ["-L", "sum(i, E angle(I_<i,1>, I_<i+1,1>)^2 + abs(x_i)^(2/3) + exp(y_i/9))", "--param", "E", "--pieces", "2"],
    ["-L", "sum(i, norm2(I_<i,1>)/2 - V(norm(p_i)) W(x_i, y_i^2))", "--function", "V, W", "--pieces", "2"],
    ["minimum-variation", "--form", "smooth", "--dim", "3"],
    ["buckling", "--form", "smooth"],
    ["-L", "integral(V(kappa) + tau_s^2)", "--function", "V", "--form", "smooth"],
]
# What stands in for each function with no formula, in the two systems.
A, B = sympy.symbols("a b")
FORMULAS = {
    "V": (sympy.Lambda(A, A**5 + 1 / A), "function$V = (#1^5 + 1/#1)&"),
    "W": (sympy.Lambda((A, B), A**2 * B**3), "function$W = (#1^2 #2^3)&"),
    "kappa": (sympy.Lambda(A, 2 + sympy.sin(A)), "kappa = (2 + Sin[#1])&"),
    "tau": (sympy.Lambda(A, sympy.exp(A / 2)), "tau = Exp[#1/2]&"),
}
FORMS = [["--form", "invariants"], ["--form", "compact"], ["--form", "smooth", "--conserved", "--steps"]]


def derived(program: Program, arguments: list[str]) -> str:
    program.run(["derive", *arguments])
    return program.output.read_text()


def run_in_sympy(program: Program, arguments: list[str]) -> dict[str, Any]:
    names: dict[str, Any] = {}
    exec(derived(program, [*arguments, "--format", "sympy"]), names)
    return names


def against_sympy_itself(program: Program) -> None:
    """SymPy differentiates a Lagrangian with a function that has no formula."""
    arguments = ["-L", "sum(i = 1..3, norm2(I_<i,1>)/2 - V(norm(p_i)))", "--function", "V", "--form", "points"]
    script = run_in_sympy(program, arguments)
    points = [sympy.Matrix(sympy.symbols(f"x_{m} y_{m}", real=True)) for m in range(1, 5)]
    potential = script["function_V"]
    lagrangian = sum(
        (q - p).dot(q - p) / 2 - potential(sympy.sqrt(p.dot(p))) for p, q in zip(points, points[1:], strict=False)
    )
    for unknown, equation in zip(script["unknowns"], script["equations"], strict=True):
        if sympy.expand(equation - sympy.diff(lagrangian, unknown)) != 0:
            sys.exit(f"SymPy finds another derivative by {unknown} than {equation}")
    print("SymPy derives the same Verlet scheme for a potential with no formula")


def values_agree(program: Program, session: MathicsSession, arguments: list[str]) -> int:
    """Evaluates both scripts at one point, and gives the number of equations."""
    script = run_in_sympy(program, arguments)
    variables = {name: value for name, value in script.items() if isinstance(value, sympy.Symbol)}
    point = {name: sympy.Rational(37 + 11 * k * k % 53, 41) for k, name in enumerate(variables)}
    expected = []
    for equation in script["equations"]:
        for name, (formula, _) in FORMULAS.items():
            equation = equation.replace(sympy.Function(name, real=True), formula)
        expected.append(
            complex(equation.doit().subs({variables[name]: value for name, value in point.items()}).evalf())
        )

    session.evaluate('ClearAll["Global`*"]')
    for _, definition in FORMULAS.values():
        session.evaluate(definition)
    session.evaluate("(" + derived(program, [*arguments, "--format", "mathematica"]) + ")")
    rules = ", ".join(f"{mathematica_name(name)} -> N[{value}]" for name, value in point.items())
    found = session.evaluate(f"N[equations /. {{{rules}}}]").to_python()
    for ours, theirs in zip(found, expected, strict=True):
        if not isinstance(ours, int | float) or not abs(ours - theirs) <= AGREEMENT * (1 + abs(theirs)):
            sys.exit(f"derive {' '.join(arguments)}: Mathics3 gives {ours}, and SymPy {theirs}")
    return len(expected)


def mathematica_name(variable: str) -> str:
    return re.sub(r"^(lambda)_(\d+)_", r"\1\2$", variable).replace("param_", "param$").replace("_", "")


def built_in_documents(program: Program) -> Iterator[list[str]]:
    program.run(["list"])
    for line in program.output.read_text().splitlines():
        for form in FORMS:
            yield [line.split()[0], *form]
    for name in ("fair", "minimum-variation", "bending"):
        for form in FORMS:
            yield [name, "--dim", "3", *form]
    for number in range(1, 7):
        yield [f"example-{number}", "--form", "unknowns", "--steps"]


def typeset(program: Program, folder: Path) -> None:
    if shutil.which("pdflatex") is None:
        sys.exit("exports: pdflatex is missing; on Debian install texlive-latex-base")
    count, slowest = 0, 0.0
    for arguments in built_in_documents(program):
        start = time.perf_counter()
        program.run(["derive", *arguments, "--format", "latex", "--standalone"], may_fail="smooth" in arguments)
        slowest = max(slowest, time.perf_counter() - start)
        if program.output.stat().st_size == 0:
            continue
        shutil.copy(program.output, folder / "page.tex")
        command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "page.tex"]
        status = subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode
        if status != 0 or "Overfull" in (folder / "page.log").read_text(errors="replace"):
            sys.exit(f"derive {' '.join(arguments)}: pdfLaTeX fails, or a line is wider than the page")
        count += 1
    print(f"pdfLaTeX sets {count} documents with no line too wide. The slowest was derived in {slowest * 1e3:.0f} ms")


def report(program: Program, folder: Path) -> None:
    against_sympy_itself(program)
    import_and_load_builtins()
    session = MathicsSession(catch_interrupt=False)
    count = sum(values_agree(program, session, arguments) for arguments in SCRIPTS)
    print(f"SymPy and Mathics3 agree on {count} equations from {len(SCRIPTS)} pairs of scripts")
    typeset(program, folder)
