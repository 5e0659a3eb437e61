"""Equations, checked with SymPy."""

import doctest

import pytest
import sympy
import varicurve as vc


def test_the_equations_are_sympy_s_own_gradient():
    equations = vc.Problem("sum(i, norm2(I_<i,1>)^2)", pieces=2).derive("points").sympy()
    points = [sympy.Matrix(sympy.symbols(f"x_{k} y_{k}", real=True)) for k in range(1, 6)]
    lagrangian = sum((b - a).dot(b - a) ** 2 for a, b in zip(points, points[1:], strict=False))
    assert equations == [sympy.expand(lagrangian.diff(x)) for point in points[1:-1] for x in point]


def test_a_changed_reading_is_told_by_each_command():
    problem = vc.Problem(r"1/2 \cdot sum(i, norm2(I_<i,2>))")
    result = problem.solve([(0, 0), (1, 1)], [(4, 1), (5, 0)])
    for report in [problem.derive(), problem.check(), result]:
        assert "Earlier releases read it as `1/(2" in report.notes[0]
        assert report.notes[0] in str(report)


def test_a_parameter_s_is_not_the_arc_length():
    [equation] = vc.Problem("param s\nL = integral(kappa^2 + s)").derive("smooth").sympy()
    assert {str(symbol) for symbol in equation.free_symbols} == {"s", "s_"}


def test_sympy_solves_the_default_form_to_our_root():
    derivation = vc.Problem.built_in("example-1").derive()
    [root] = sympy.solve(derivation.sympy(), derivation.symbols(), dict=True)
    assert {str(name): value for name, value in root.items()} == {"alpha": sympy.Rational(5, 4), "beta": -2}


def test_the_smooth_form_is_the_elastica_s_equation():
    [equation] = vc.Problem("integral(kappa^2)").derive("smooth").sympy()
    s = sympy.Symbol("s", real=True)
    kappa = sympy.Function("kappa", real=True)(s)
    assert equation == 2 * kappa.diff(s, 2) + kappa**3


def test_names_that_python_has_stay_symbols():
    problem = vc.Problem("L = sum(i, lambda norm2(I_<i,1>) + exec y_i)\nparam lambda\nparam exec")
    names = {str(symbol) for equation in problem.derive().sympy() for symbol in equation.free_symbols}
    assert {"lambda", "exec"} <= names


def test_jupyter_gets_one_display_with_every_equation():
    derivation = vc.Problem("sum(i, norm2(I_<i,2>))", pieces=4).derive(steps=True)
    typeset = derivation._repr_latex_()
    assert typeset.startswith("$$\\begin{aligned}") and "%" not in typeset and "align*" not in typeset
    assert derivation.steps and all(equation.latex in typeset for equation in derivation.general)
    assert vc.Problem("sum(i, norm2(I_<i,1>)^2)", pieces=300).derive("points")._repr_latex_() is None


def test_check_counts():
    assert vc.Problem.built_in("example-1").check().verdict == "determined"
    check = vc.Problem("norm2(I_<1,1>)", pieces=3).check()
    assert (check.verdict, check.rank, check.unknowns) == ("underdetermined", 1, 6)


@pytest.mark.parametrize(("text", "words"), [("fair", "Problem.built_in"), ("mine.lag", "Problem.read")])
def test_a_name_in_the_place_of_the_text_gets_a_hint(text, words):
    with pytest.raises(vc.Error, match=words):
        vc.Problem(text)


@pytest.mark.parametrize("module", [vc, vc._problem])
def test_the_docstrings_examples_hold(module):
    results = doctest.testmod(module)
    assert results.attempted > 0 and results.failed == 0
