"""Arrays of gaps give exactly what each gap gives alone."""

import numpy as np
import pytest
import varicurve as vc


def gaps(count, spread, dimension=2):
    ends = np.zeros((4, dimension))
    ends[:, :2] = [[-1, -1], [0, 0], [7, 0], [8, 0.5]]
    points = ends + np.random.default_rng(0).uniform(-spread, spread, (count, 4, dimension))
    return points[:, :2], points[:, 2:]


@pytest.mark.parametrize(("name", "dimension", "spread"), [("chain", 2, 0.2), ("chain", 3, 2), ("fair", 2, 1)])
def test_each_row_is_the_answer_of_solve(name, dimension, spread):
    problem = vc.Problem.built_in(name)
    lefts, rights = gaps(60, spread, dimension)
    many = problem.solve_many(lefts, rights)
    assert many.control_points.shape == (60, 8, dimension) and many.solved.dtype == bool
    for k, (left, right) in enumerate(zip(lefts, rights, strict=True)):
        result = problem.solve(left, right)
        assert many.status[k] == result.status == many[k].status
        if result.solved:
            np.testing.assert_array_equal(many.control_points[k], result.control_points)
            np.testing.assert_allclose(many.to_scipy()([0.3, 0.8])[k], result.to_scipy()([0.3, 0.8]), atol=1e-13)
            assert many.value[k] == result.value
        else:
            assert np.isnan(many.control_points[k]).all() and np.isnan(many.value[k])
    assert many.solved.any() and many.solved.all() == (spread < 2)


def test_a_bad_gap_is_marked_and_the_rest_go_on():
    lefts, rights = gaps(5, 0.2)
    rights[3, 0] = lefts[3, 1]
    many = vc.Problem.built_in("chain").solve_many(lefts.tolist(), rights, threads=1)
    assert many.solved.tolist() == [True, True, True, False, True] and many.status[3] == "error"
    with pytest.raises(vc.Error, match="the ends coincide"):
        many[-2]


def test_arrays_that_do_not_fit_are_refused():
    problem = vc.Problem.built_in("chain")
    lefts, rights = gaps(5, 0.2)
    assert problem.solve_many(lefts[:0], rights[:0]).control_points.shape == (0, 8, 2)
    with pytest.raises(vc.Error, match="5 left curves, but 4 right"):
        problem.solve_many(lefts, rights[1:])
    with pytest.raises(vc.Error, match=r"shape \(gaps, points, 2 or 3\)"):
        problem.solve_many(lefts[0], rights[0])
    rights[2, 1, 0] = np.nan
    with pytest.raises(vc.Error, match=r"rights\[2, 1, 0\] is NaN"):
        problem.solve_many(lefts, rights)


def test_a_new_parameter_reaches_the_compiled_problem():
    problem = vc.Problem("L = sum(i, norm2(I_<i,1>) + w y_i)\nparam w = 0\npieces = 4", continuity="G0")
    lefts, rights = gaps(4, 0.2)
    before = problem.solve_many(lefts, rights).control_points
    after = problem.set(params={"w": 1}).solve_many(lefts, rights).control_points
    assert (after[:, 3, 1] < before[:, 3, 1]).all()


def test_curves_of_different_layouts_are_padded():
    problem = vc.Problem.built_in("product")
    lefts = [[(0, 0), (1, 0), (2, 1), (3, 1)], [(-3, 0), (-2, 1), (-1, -1), (0, 1)]]
    rights = [[(7, 1), (8, 1), (9, 0), (10, -2)], [(7, 0), (8, 1), (9, -1), (10, 1)]]
    many = problem.solve_many(lefts, rights)
    assert many.solved.all() and len(set(many.counts)) > 1
    for rows, count, result in zip(many.control_points, many.counts, many, strict=True):
        np.testing.assert_array_equal(rows[:count], result.control_points)
        assert np.isnan(rows[count:]).all()
    with pytest.raises(vc.Error, match="differ in their knots"):
        many.to_scipy()
