"""The benchmark problems, written for the peers as their users would write them."""

from collections.abc import Callable
from typing import Any

import casadi
import numpy as np
from scipy.interpolate import BSpline

from outlines import Array, Json, end_state


def derive(algebra: Any, n: int) -> list[str]:
    """Expands and prints the gradient of sum(i, (I_<i,2> . I_<i+1,2>)^2) with SymEngine or SymPy."""
    p = [[algebra.Symbol(f"{axis}_{m}") for axis in "xyz"] for m in range(1, n + 1)]
    second = [[c - 2 * b + a for a, b, c in zip(*p[i : i + 3], strict=True)] for i in range(n - 2)]
    terms = [sum(a * b for a, b in zip(u, v, strict=True)) ** 2 for u, v in zip(second, second[1:], strict=False)]
    lagrangian = algebra.Add(*terms)
    return [str(algebra.expand(lagrangian.diff(x))) for point in p[1:-1] for x in point]


def chain_solver(n: int) -> Any:
    """CasADi's Newton rootfinder. It takes (alpha, beta, p_3, ...) and (p_0, p_1, p_n, p_n+1)."""
    x, ends = casadi.SX.sym("x", 2 * n - 6), casadi.SX.sym("ends", 2, 4)
    second, last_but_one = ends[:, 1] + x[0] * (ends[:, 1] - ends[:, 0]), ends[:, 2] + x[1] * (ends[:, 2] - ends[:, 3])
    p = casadi.horzcat(ends[:, 1], second, casadi.reshape(x[2:], 2, n - 4), last_but_one, ends[:, 2])
    legs = p[:, 1:] - p[:, :-1]
    lagrangian = casadi.sumsqr(legs[:, 1:] - legs[:, :-1]) + casadi.sumsqr(casadi.sum1(legs**2))
    residual = casadi.Function("residual", [x, casadi.vec(ends)], [casadi.gradient(lagrangian, x)])
    return casadi.rootfinder("chain", "newton", residual, {"abstol": 1e-9})


def chain_start(n: int) -> Array:
    return np.array([0.6, 0.6, *(c for m in range(2, n - 2) for c in (m, 0))], dtype=float)


def fair_solver() -> Callable[[Json], float]:
    """IPOPT on the energy of lagrangians/fair.lag, with the same spline, joins and Gauss rule.

    The function returned gives the least energy for a gap, which it scales to a chord of 1.
    """
    degree, pieces, nodes = 5, 3, 11
    knots = np.r_[[0] * degree, np.linspace(0, 1, pieces + 1), [1] * degree]
    x, ends = casadi.SX.sym("x", 8), casadi.SX.sym("ends", 4)

    def tied(point: Any, angle: Any, kappa: Any, first: Any, second: Any) -> list[Any]:
        along = casadi.vertcat(casadi.cos(angle), casadi.sin(angle))
        offset = casadi.vertcat(-along[1], along[0]) * kappa * first**2 * 2 * degree / (degree - 1)
        return [point, point + first * along, point + (first + second) * along + offset]

    left = tied(casadi.DM([0, 0]), ends[0], ends[1], x[0], x[1])
    right = tied(casadi.DM([1, 0]), ends[2], ends[3], -x[2], -x[3])
    p = casadi.horzcat(*left, x[4:6], x[6:8], *right[::-1])
    unit, weights = np.polynomial.legendre.leggauss(nodes)
    t = np.concatenate([(piece + (unit + 1) / 2) / pieces for piece in range(pieces)])
    w = casadi.DM(np.tile(weights, pieces) / (2 * pieces))
    basis = BSpline(knots, np.eye(degree + pieces), degree)
    r1, r2, r3 = (p @ casadi.sparsify(casadi.DM(basis(t, order).T)) for order in (1, 2, 3))

    def dot(a: Any, b: Any) -> Any:
        return casadi.sum1(a * b)

    def cross(a: Any, b: Any) -> Any:
        return a[0, :] * b[1, :] - a[1, :] * b[0, :]

    speed2, turn = dot(r1, r1), cross(r1, r2)
    variation = (cross(r1, r3) * speed2 - 3 * turn * dot(r1, r2)) ** 2 / speed2**6
    change = (variation * (1 / 300 + 1 / (1 + turn**2 / speed2**3 / 4) ** 2) * casadi.sqrt(speed2)) @ w
    surplus = r3 + r1 * casadi.repmat(dot(r2, r2) / speed2, 2, 1)
    uneven = (dot(surplus, surplus) + dot(r1, r2) ** 2 / speed2) @ w
    energy = (change + uneven / 50) * casadi.sqrt(1 + dot(r3, r3) @ w)
    options = {"print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes", "ipopt.tol": 1e-9}
    solver = casadi.nlpsol("fair", "ipopt", {"x": x, "p": ends, "f": casadi.cse(energy)}, options)

    def solve(gap: Json) -> float:
        (start, a, kappa_a), (end, b, kappa_b) = end_state(gap, "left"), end_state(gap, "right")
        chord = complex(*(end - start))
        a, b = a - float(np.angle(chord)), b - float(np.angle(chord))
        inner = [0.4 * np.cos(a), 0.2 * np.sin(a), 1 - 0.4 * np.cos(b), -0.2 * np.sin(b)]
        ends = [a, kappa_a * abs(chord), b, kappa_b * abs(chord)]
        return float(solver(x0=[1 / 15, 2 / 15] * 2 + inner, p=ends, lbx=[1e-6, -np.inf] * 2 + [-np.inf] * 4)["f"])

    return solve
