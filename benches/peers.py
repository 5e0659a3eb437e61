"""The benchmark problems, written for the peers in the fastest way that we found."""

from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import casadi
import flint
import numpy as np
from scipy.interpolate import BSpline

from outlines import Array, Json, end_state

TOLERANCE = 1e-9  # on the gradient
REACH = 3  # a term of the derived Lagrangian holds four points in a row

# The spline and the Gauss rule of lagrangians/fair.lag.
FAIR_DEGREE = 5
FAIR_PIECES = 3
FAIR_NODES = 11
SHORTEST_HANDLE = 1e-6  # in chords; it keeps the curve from leaving backwards
FAIR_LOWER_BOUNDS = [SHORTEST_HANDLE, -np.inf] * 2 + [-np.inf] * 4

QUIET = {"print_time": False, "error_on_fail": False, "calc_lam_p": False, "no_nlp_grad": True}
IPOPT_OPTIONS = {"ipopt.print_level": 0, "ipopt.sb": "yes", "ipopt.tol": TOLERANCE}
# The exact Hessian is left as it is: each of CasADi's ways to make it convex fails on some letter gaps.
SQP_OPTIONS = {
    "qpsol": "qrqp",
    "qpsol_options": {"print_header": False, "print_iter": False, "print_info": False, "error_on_fail": False},
    "tol_du": 1e-7,  # looser than IPOPT's, and still enough for the energies to agree
    "max_iter": 200,
    "max_iter_ls": 30,
    "print_header": False,
    "print_iteration": False,
    "print_status": False,
}

# Compiles a function to C, for this processor. CasADi writes the files to the working directory, and
# leaves them for whoever made that directory to remove.
COMPILED = {
    "jit": True,
    "compiler": "shell",
    "jit_options": {"flags": ["-O3", "-march=native"], "cleanup": False},
    "jit_cleanup": False,
}


def bending_products(points: list[list[Any]]) -> list[Any]:
    """The terms of sum(i, (I_<i,2> . I_<i+1,2>)^2)."""
    second = [[c - 2 * b + a for a, b, c in zip(*points[i : i + 3], strict=True)] for i in range(len(points) - 2)]
    return [sum(a * b for a, b in zip(u, v, strict=True)) ** 2 for u, v in zip(second, second[1:], strict=False)]


def derive_with_expressions(algebra: Any, n: int) -> list[str]:
    """Expands and prints the gradient with SymEngine or SymPy."""
    points = [[algebra.Symbol(f"{axis}_{m}") for axis in "xyz"] for m in range(1, n + 1)]
    lagrangian = algebra.Add(*bending_products(points))
    return [str(algebra.expand(lagrangian.diff(x))) for point in points[1:-1] for x in point]


def derive_with_flint(n: int) -> list[str]:
    """Prints the gradient from FLINT's polynomials over the integers, which are always expanded.

    FLINT stores an exponent for every variable in every monomial. So each point's equations are
    derived in a ring of its neighbours alone, which is nearly three times as fast as one ring of all.
    """
    equations = []
    for m in range(2, n):
        neighbours = range(max(1, m - REACH), min(n, m + REACH) + 1)
        coordinates = flint.fmpz_mpoly_ctx.get([f"{axis}_{k}" for k in neighbours for axis in "xyz"], "lex").gens()
        points = [list(coordinates[k : k + 3]) for k in range(0, len(coordinates), 3)]
        nearby_terms: Any = sum(bending_products(points))
        equations += [str(nearby_terms.derivative(f"{axis}_{m}")) for axis in "xyz"]
    return equations


def chain_residual(symbols: Any, n: int) -> Any:
    """The chain's gradient, from (alpha, beta, p_3, ...) and (p_0, p_1, p_n, p_n+1).

    The symbols are casadi.SX, which is quicker to evaluate, or casadi.MX, which is quicker to set up.
    """
    x = symbols.sym("x", 2 * n - 6)
    given = symbols.sym("ends", 8)
    before, first, last, after = casadi.horzsplit(casadi.reshape(given, 2, 4))
    inner = casadi.reshape(x[2:], 2, n - 4)
    points = casadi.horzcat(first, first + x[0] * (first - before), inner, last + x[1] * (last - after), last)
    legs = points[:, 1:] - points[:, :-1]
    lagrangian = casadi.sumsqr(legs[:, 1:] - legs[:, :-1]) + casadi.sumsqr(casadi.sum1(legs**2))
    return casadi.Function("residual", [x, given], [casadi.gradient(lagrangian, x)])


def chain_start(n: int) -> Array:
    return np.array([0.6, 0.6, *(c for m in range(2, n - 2) for c in (m, 0))], dtype=float)


def short_chain_solver(n: int, folder: Path) -> Any:
    """`fast_newton`, compiled whole: the iteration, the Jacobian and its factorisation."""
    newton = casadi.rootfinder("newton", "fast_newton", chain_residual(casadi.SX, n), {"abstol": TOLERANCE})
    inputs = newton.mx_in()
    with chdir(folder):
        return casadi.Function("chain", inputs, [newton(*inputs)], COMPILED)


def long_chain_solver(symbols: Any, n: int) -> Any:
    """`newton` with a sparse LDL factorisation and full steps. Compiling would take longer than solving."""
    options = {"abstol": TOLERANCE, "linear_solver": "ldl", "line_search": False}
    return casadi.rootfinder("chain", "newton", chain_residual(symbols, n), options)


def fair_integrands() -> Any:
    """From the spline's first three derivatives at a node, the two integrands of lagrangians/fair.lag."""
    derivatives = casadi.SX.sym("r", 6)
    r1, r2, r3 = casadi.vertsplit(derivatives, 2)

    def cross(a: Any, b: Any) -> Any:
        return a[0] * b[1] - a[1] * b[0]

    speed2 = casadi.sumsqr(r1)
    turn = cross(r1, r2)
    variation = (cross(r1, r3) * speed2 - 3 * turn * casadi.dot(r1, r2)) ** 2 / speed2**6
    change = variation * (1 / 300 + 1 / (1 + turn**2 / speed2**3 / 4) ** 2) * casadi.sqrt(speed2)
    uneven = casadi.sumsqr(r3 + r1 * casadi.sumsqr(r2) / speed2) + casadi.dot(r1, r2) ** 2 / speed2
    integrands = casadi.cse(casadi.vertcat(change + uneven / 50, casadi.sumsqr(r3)))
    return casadi.Function("integrands", [derivatives], [integrands], {"der_options": {"cse": True}})


@dataclass(frozen=True)
class FairCurve:
    """The spline of `fair` on a chord of 1, with its joins, in CasADi's symbols."""

    unknowns: Any
    ends: Any
    derivatives: Any  # a column of the first three for each Gauss node
    energy: Any


def fair_curve() -> FairCurve:
    """With the same spline, joins and Gauss rule as ours.

    The integrands are mapped over the nodes and not written out for each, which keeps the C short.
    """
    x = casadi.MX.sym("x", 8)
    ends = casadi.MX.sym("ends", 4)

    # A G2 join leaves two lengths free among its three control points.
    def tied(point: Any, angle: Any, kappa: Any, first: Any, second: Any) -> list[Any]:
        along = casadi.vertcat(casadi.cos(angle), casadi.sin(angle))
        offset = casadi.vertcat(-along[1], along[0]) * kappa * first**2 * 2 * FAIR_DEGREE / (FAIR_DEGREE - 1)
        return [point, point + first * along, point + (first + second) * along + offset]

    left = tied(casadi.DM([0, 0]), ends[0], ends[1], x[0], x[1])
    right = tied(casadi.DM([1, 0]), ends[2], ends[3], -x[2], -x[3])
    points = casadi.horzcat(*left, x[4:6], x[6:8], *right[::-1])

    # The spline's derivatives at the Gauss nodes.
    unit_nodes, unit_weights = np.polynomial.legendre.leggauss(FAIR_NODES)
    nodes = np.concatenate([(piece + (unit_nodes + 1) / 2) / FAIR_PIECES for piece in range(FAIR_PIECES)])
    weights = casadi.DM(np.tile(unit_weights, FAIR_PIECES) / (2 * FAIR_PIECES))
    knots = np.r_[[0] * FAIR_DEGREE, np.linspace(0, 1, FAIR_PIECES + 1), [1] * FAIR_DEGREE]
    basis = BSpline(knots, np.eye(FAIR_DEGREE + FAIR_PIECES), FAIR_DEGREE)
    derivatives = casadi.vertcat(*(points @ casadi.sparsify(casadi.DM(basis(nodes, order).T)) for order in (1, 2, 3)))

    cost, jerk = casadi.vertsplit(fair_integrands().map(len(nodes))(derivatives) @ weights)
    return FairCurve(x, ends, derivatives, cost * casadi.sqrt(1 + jerk))


def fair_solver(method: str, options: Json, folder: Path) -> Any:
    """From a FairInput's start and ends, the least energy. The energy and its derivatives are compiled."""
    curve = fair_curve()
    problem = {"x": curve.unknowns, "p": curve.ends, "f": curve.energy}
    with chdir(folder):
        solver = casadi.nlpsol("solver", method, problem, QUIET | options | COMPILED)
    energy = solver(x0=curve.unknowns, p=curve.ends, lbx=FAIR_LOWER_BOUNDS)["f"]
    return casadi.Function("fair", [curve.unknowns, curve.ends], [energy])


def bounded_fair_solver(folder: Path, build: Json) -> Any:
    """The same by IPOPT under a bound on the curvature at the Gauss nodes alone. It also gives the peak there."""
    curve = fair_curve()
    x1, y1, x2, y2, _, _ = casadi.vertsplit(curve.derivatives)
    curvatures = ((x1 * y2 - y1 * x2) / (x1**2 + y1**2) ** 1.5).T
    problem = {"x": curve.unknowns, "p": curve.ends, "f": curve.energy, "g": curvatures}
    with chdir(folder):
        solver = casadi.nlpsol("solver", "ipopt", problem, QUIET | IPOPT_OPTIONS | {"ipopt.max_iter": 300} | build)
    bound = casadi.MX.sym("bound")
    answer = solver(x0=curve.unknowns, p=curve.ends, lbx=FAIR_LOWER_BOUNDS, lbg=-bound, ubg=bound)
    return casadi.Function("fair", [curve.unknowns, curve.ends, bound], [answer["f"], casadi.norm_inf(answer["g"])])


def hang_links(symbols: Any, links: int, total: float) -> float:
    """The least sum of the heights of a chain from (-1, 0) to (1, 0), from a parabola of about its length."""
    inner = symbols.sym("p", 2, links - 1)
    points = casadi.horzcat(casadi.DM([-1, 0]), inner, casadi.DM([1, 0]))
    legs = points[:, 1:] - points[:, :-1]
    # Squared lengths, scaled to 1, take IPOPT fewer steps than lengths do.
    problem = {
        "x": casadi.vec(inner),
        "f": casadi.sum2(inner[1, :]),
        "g": casadi.sum1(legs**2).T * (links / total) ** 2,
    }
    solver = casadi.nlpsol("links", "ipopt", problem, QUIET | IPOPT_OPTIONS)
    x = np.linspace(-1, 1, links + 1)[1:-1]
    return float(solver(x0=np.c_[x, x**2 - 1].ravel(), lbg=1, ubg=1)["f"])


@dataclass(frozen=True)
class FairInput:
    """A gap, turned and scaled so that its chord runs from (0, 0) to (1, 0)."""

    start: list[float]  # the first guess: two lengths at each end, then the two free points
    ends: list[float]  # the heading and curvature on the left, then on the right
    chord: float  # its length before that


def fair_input(gap: Json) -> FairInput:
    left = end_state(gap, "left")
    right = end_state(gap, "right")
    chord = complex(*(right.point - left.point))
    leaving = left.heading - float(np.angle(chord))
    arriving = right.heading - float(np.angle(chord))
    # Along the chord, the control points stand where those of a line at even speed would.
    inner = [0.4 * np.cos(leaving), 0.2 * np.sin(leaving), 1 - 0.4 * np.cos(arriving), -0.2 * np.sin(arriving)]
    return FairInput(
        start=[1 / 15, 2 / 15] * 2 + inner,
        ends=[leaving, left.curvature * abs(chord), arriving, right.curvature * abs(chord)],
        chord=abs(chord),
    )
