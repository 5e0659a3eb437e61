"""Curves: from and to arrays, SciPy and files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Floats
from ._errors import Error
from ._output import DxfVersion, FilePath, Rendering, writing

if TYPE_CHECKING:
    from scipy.interpolate import BSpline


class Spline(Protocol):
    """What is read of a SciPy `BSpline`."""

    @property
    def tck(self) -> tuple[Any, Any, int]:
        """The knots, the control points and the degree."""


class Curve:
    """A B-spline or NURBS curve in 2D or 3D. Calling it gives its points at parameters.

    Without knots it is the clamped uniform cubic, or of a lower degree if the points are few. With knots, their count
    sets the degree. It is kept clamped: other knots are rewritten, with the same shape.
    """

    control_points: Floats
    """A row for each."""
    knots: Floats
    """All of them, repeated ones included."""
    degree: int
    """That of its polynomials."""
    weights: Floats | None
    """None unless the curve is rational."""
    name: str = ""
    """Its SVG id or DXF handle, if it was read from a file."""

    def __init__(
        self, control_points: ArrayLike, knots: ArrayLike | None = None, weights: ArrayLike | None = None
    ) -> None:
        self._adopt(
            _native.Curve(
                _arrays.points("control_points", control_points),
                None if knots is None else _arrays.numbers("knots", knots),
                None if weights is None else _arrays.numbers("weights", weights),
            )
        )

    def _adopt(self, native: _native.Curve) -> None:
        self._native = native
        self.control_points = np.array(native.control_points)
        self.knots = np.array(native.knots)
        self.degree = native.degree
        self.weights = _arrays.optional(native.weights)
        for array in (self.control_points, self.knots, self.weights):
            if array is not None:
                array.flags.writeable = False

    def __call__(self, t: ArrayLike) -> Floats:
        """The points at these parameters, which are clamped to the range of the knots."""
        return self._at(self._native.points_at, t)

    def curvature(self, t: ArrayLike) -> Floats:
        """The curvature vectors at these parameters. Each points at the centre, and its length is the curvature."""
        return self._at(self._native.curvatures_at, t)

    def _at(self, evaluate: Callable[[Floats], Floats], t: ArrayLike) -> Floats:
        parameters = _arrays.floats("t", t)
        return evaluate(parameters.ravel()).reshape(*parameters.shape, 3)[..., : self.control_points.shape[1]]

    def to_scipy(self) -> BSpline:
        """The same curve as a `scipy.interpolate.BSpline`. A rational curve is an error, since that has no weights."""
        from scipy.interpolate import BSpline

        if self.weights is not None:
            raise Error("the curve is rational, and a SciPy BSpline has no weights", "curve")
        return BSpline(self.knots.copy(), self.control_points.copy(), self.degree)

    def __reduce__(self) -> tuple[Any, ...]:
        return Curve, (self.control_points, self.knots, self.weights), {"name": self.name}

    def __repr__(self) -> str:
        count, dimension = self.control_points.shape
        return f"<varicurve.Curve in {dimension}D, of degree {self.degree}, with {count} control points>"


CurveLike: TypeAlias = Curve | Spline | ArrayLike
"""A curve, a SciPy `BSpline`, or the control points of a clamped uniform cubic."""
Source: TypeAlias = CurveLike | FilePath
"""A curve, a list of points, or a file that holds one."""


def is_spline(value: object) -> bool:
    """Whether it has knots of its own."""
    return isinstance(value, Curve) or hasattr(value, "tck")


def is_file(value: object) -> bool:
    """Whether it is the name or the content of a file."""
    return isinstance(value, str | os.PathLike | bytes)


def native_curve(name: str, value: Any) -> _native.Curve:
    """Errors call it by this name."""
    if isinstance(value, Curve):
        return value._native
    if not is_spline(value):
        return _native.Curve(_arrays.points(name, value), None, None)
    knots, coefficients, degree = value.tck
    # SciPy allows spare coefficients at the end, and ignores them.
    used = coefficients[: len(knots) - degree - 1]
    return _native.Curve(_arrays.points(f"{name}.c", used), _arrays.numbers(f"{name}.t", knots), None)


def native_file(name: str, value: Any, columns: Sequence[str | int] = ()) -> _native.CurveFile:
    """A file, or what stands for one."""
    if isinstance(value, bytes):
        return _native.CurveFile.from_bytes(name, value)
    if is_file(value):
        return _native.CurveFile.read(value, labels(columns))
    if is_spline(value):
        return _native.CurveFile.from_curves(name, [native_curve(name, value)])
    return _native.CurveFile.from_points(name, _arrays.points(name, value))


def labels(given: str | int | Iterable[str | int]) -> list[str]:
    """Names or numbers, of which one may stand by itself."""
    return [str(label) for label in ([given] if isinstance(given, str | int) else given)]


def read_curves(file: FilePath | bytes, *, columns: Sequence[str | int] = ()) -> list[Curve]:
    """The curves of an SVG, DXF or JSON file, or of a table of control points. What is not read gives a warning.

    `columns` names those of a table that are x, y and perhaps z, or gives their numbers from 1.
    """
    opened = native_file("the file", file, columns)
    for note in opened.notes():
        warnings.warn(note, stacklevel=2)
    curves = []
    for native, name in zip(opened.curves(), opened.names(), strict=True):
        curve = Curve.__new__(Curve)
        curve._adopt(native)
        curve.name = name
        curves.append(curve)
    return curves


def write_curves(
    curves: Iterable[CurveLike],
    path: FilePath,
    *,
    rendering: Rendering | None = None,
    tolerance: float | None = None,
    dxf_version: DxfVersion | None = None,
    samples: int | None = None,
) -> list[str]:
    """Writes curves as .svg, .dxf, .step, .iges, .json or .csv. The rest is as for `Result.save`."""
    natives = [native_curve(f"curves[{k}]", curve) for k, curve in enumerate(curves)]
    file = _native.CurveFile.from_curves("the list of curves", natives)
    return file.save(path, writing(rendering, tolerance, dxf_version, samples))
