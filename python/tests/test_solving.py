"""Curves in and out, checked with SciPy."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import varicurve as vc
from scipy.integrate import quad
from scipy.interpolate import BSpline, make_interp_spline

LEFT = [[0, 0], [1, 4], [2, 1], [4, 3]]
RIGHT = [[7, 2], [8, 3], [9, 1], [10, 2]]


def fair(**entries):
    return vc.Problem.built_in("fair", **entries)


def curvature(spline, t):
    (x1, y1), (x2, y2) = spline(t, 1), spline(t, 2)
    return (x1 * y2 - y1 * x2) / np.hypot(x1, y1) ** 3


def test_the_paper_s_first_example_has_its_root():
    result = vc.Problem("L = I_<1,2> . I_<2,2>", scheme="paper").solve(LEFT, RIGHT)
    assert result.status == "solved" and result.unknowns == pytest.approx({"alpha": 1.25, "beta": -2})
    np.testing.assert_allclose(result.control_points, [[4, 3], [6.5, 5.5], [5, 0], [7, 2]], atol=1e-12)


def test_scipy_splines_are_joined_in_curvature_and_the_length_is_scipy_s():
    t = np.linspace(0, 1, 9)
    left = make_interp_spline(t, np.c_[t, np.sin(2 * t)], k=3)
    # Its knots are not clamped, and it has a spare coefficient, as those of `splrep` do.
    right = BSpline(np.arange(9.0), [[2, 0], [3, 1], [4, 1.2], [5, 0.5], [6, 0], [0, 0]], 3)
    result = fair().solve(left, right)
    fill = result.to_scipy()
    for neighbour, there, here in [(left, 1, 0), (right, 3, 1)]:
        np.testing.assert_allclose(fill(here), neighbour(there), atol=1e-12)
        assert curvature(fill, here) == pytest.approx(curvature(neighbour, there), rel=1e-8)
    assert result.length == pytest.approx(quad(lambda u: np.linalg.norm(fill(u, 1)), 0, 1)[0], rel=1e-7)
    np.testing.assert_allclose(result.curve(t), fill(t), atol=1e-12)
    assert np.linalg.norm(result.curve.curvature(0.3)) == pytest.approx(abs(curvature(fill, 0.3)))


@pytest.mark.parametrize(
    "left",
    [
        tuple(map(tuple, LEFT)),
        np.array(LEFT, dtype=np.int8),
        np.array(LEFT, dtype=">f4"),
        np.asfortranarray(LEFT),
        np.array(LEFT[::-1], dtype=float)[::-1],
        np.repeat(np.repeat(LEFT, 2, axis=0), 3, axis=1)[::2, ::3],
        [[Fraction(x), Fraction(y)] for x, y in LEFT],
        vc.Curve(LEFT),
    ],
)
def test_every_kind_of_array_gives_the_same_curve(left):
    np.testing.assert_array_equal(fair().solve(left, RIGHT).control_points, fair().solve(LEFT, RIGHT).control_points)


@pytest.mark.parametrize(
    ("left", "words"),
    [
        ([[0, 0], [1, np.nan]], r"left\[1, 1\] is NaN"),
        ([[0, 0], [np.inf, 1]], r"left\[1, 0\] is inf"),
        ([[0, 0], [1]], "rows of one length"),
        ([[0, 0], [1j, 1]], "real numbers"),
        ([["0", "0"], ["1", "1"]], "real numbers"),
        (np.ma.masked_equal(LEFT, 4), "masked"),
        (np.transpose(LEFT), "transpose it"),
        ([], "must have the shape"),
        ([[0, 0, 0], [1, 1, 1]], "mixed dimensions"),
        ([[0, 0], [7, 2]], "the ends coincide"),
        (BSpline([0, 0, 1, 1], [0, 1], 1), r"left.c must have the shape"),
    ],
)
def test_bad_curves_are_named(left, words):
    with pytest.raises(vc.Error, match=words):
        fair().solve(left, RIGHT)


def test_an_error_in_the_text_has_its_caret_and_its_place():
    with pytest.raises(ValueError) as caught:
        vc.Problem("pieces = 2\nL = 1 + nrom(I_<1,2>)").derive()
    error = pickle.loads(pickle.dumps(caught.value))
    assert " 2 | L = 1 + nrom(I_<1,2>)" in str(error) and "\n   :         ^^^^\n" in str(error)
    assert (error.kind, error.line, error.column, error.hint) == ("name", 2, 9, "did you mean `norm`?")


def test_a_problem_with_no_answer_has_a_status_and_no_curve(tmp_path):
    result = vc.Problem.built_in("example-2", scheme="stationary").solve()
    assert not result.solved and result.control_points is None and result._repr_svg_() is None
    assert result.notes[0] in repr(result)
    for use in (result.to_scipy, result.plot, lambda: result.save(tmp_path / "a.dxf")):
        with pytest.raises(vc.Error, match=result.status):
            use()
    assert not list(tmp_path.iterdir())


def test_a_closed_curve_is_periodic_and_meets_its_points():
    points = [(0, 0), (2, 1.5), (5, 1), (3, -1)]
    result = vc.Problem.built_in("fair-through", closed=True).solve(through=points)
    periodic = BSpline(result.knots, result.control_points, result.degree)
    t = np.linspace(0, 1, 20_001)
    np.testing.assert_allclose(result.to_scipy()(t), periodic(t), atol=1e-10)
    assert max(np.linalg.norm(periodic(t) - point, axis=1).min() for point in points) < 1e-3


def test_a_least_radius_holds_and_a_failed_change_changes_nothing():
    left, right = [(0, 0), (1, 1)], [(4, 1), (5, 0)]
    problem = fair(min_radius=2)
    with pytest.raises(vc.Error, match="peices"):
        problem.set("constraint length = 9", peices=3)
    result = problem.solve(left, right)
    assert fair().solve(left, right).peak_curvature > 0.51
    assert max(abs(curvature(result.to_scipy(), t)) for t in np.linspace(0, 1, 500)) < 0.5 * (1 + 1e-5)
    assert [constraint.active for constraint in result.constraints] == [True]


def test_a_sweep_gives_catenaries_of_each_length():
    problem = vc.Problem.built_in("catenary")
    assert "total" in problem.params
    results = problem.sweep("total", 2.5, 3.5, 3)
    assert list(results) == [2.5, 3, 3.5]
    assert [result.length for result in results.values()] == pytest.approx([2.5, 3, 3.5], rel=1e-6)
    assert problem.set(params={"total": 3}).solve().value == pytest.approx(results[3].value, rel=1e-7)


def test_all_roots_are_listed_with_their_curves_and_digits():
    result = vc.Problem.built_in("example-6").solve(all=True, digits=30)
    assert len(result.roots) == 6 and result.complete
    assert float(result.digits["alpha"]) == pytest.approx(result.unknowns["alpha"], rel=1e-14)
    for root in result.roots:
        np.testing.assert_allclose(root.to_scipy()([0, 1]), [[4, 3], [7, 2]], atol=1e-12)


def test_noisy_samples_of_a_circle_are_fitted_across_their_gap():
    random = np.random.default_rng(1)
    arcs = [np.linspace(*ends, 60) for ends in [(0, 1.5), (2.2, 3.7)]]
    left, right = (np.c_[np.cos(arc), np.sin(arc)] + random.normal(0, 0.003, (60, 2)) for arc in arcs)
    fill = fair().solve(left, right, fit=True).to_scipy()
    assert np.abs(np.linalg.norm(fill(np.linspace(0, 1, 50)), axis=1) - 1).max() < 0.01


def test_problems_and_results_can_be_pickled():
    problem = pickle.loads(pickle.dumps(fair(pieces=6, continuity=("G2", "G1"))))
    result = pickle.loads(pickle.dumps(problem.solve(LEFT, RIGHT)))
    expected = fair(pieces=6, continuity="G2, G1").solve(LEFT, RIGHT)
    np.testing.assert_array_equal(result.to_scipy()(0.4), expected.to_scipy()(0.4))


@pytest.mark.parametrize("is_long_call", [False, True])
def test_a_panic_arrives_as_our_own_error(is_long_call):
    with pytest.raises(vc.Error, match="internal error: a test") as caught:
        vc._native.panic("a test", is_long_call)
    assert caught.value.kind == "internal"
    assert fair().solve(LEFT, RIGHT).status == "solved"


def test_a_motion_from_rest_to_rest_needs_no_unknown():
    rest = "constraint at(0, r_1) = (0,0)\nconstraint at(1, r_1) = (0,0)\ncontinuity = G0\npieces = 1"
    result = vc.Problem(f"L = integral_dt(norm2(r_2))\n{rest}").solve([[0, 0]], [[1, 0]])
    assert (result.status, result.peak_curvature) == ("solved", None)
    assert (result.value, result.length) == pytest.approx((12, 1))


def test_a_bound_along_the_curve_is_proved():
    [bound] = vc.Problem.built_in("around-disc").solve().constraints
    assert bound.proved and bound.active and 0 <= bound.violation <= 1e-6
