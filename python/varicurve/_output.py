"""Pictures, and the options for files."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _arrays
from ._errors import Error

if TYPE_CHECKING:
    from ._native import Writing

FilePath: TypeAlias = str | os.PathLike[str]
Rendering: TypeAlias = Literal["cubic", "exact", "arcs", "polyline"]
DxfVersion: TypeAlias = Literal["R12", "R2000"]


@dataclass(frozen=True, repr=False)
class Picture:
    """A plot. Jupyter shows it."""

    svg: str
    """Its whole text."""

    def save(self, path: FilePath) -> None:
        """Writes it to an SVG file. If that fails, a file that was there is unchanged."""
        target = Path(path).resolve()
        if target.suffix.lower() != ".svg":
            raise Error("a plot is an SVG file, so its name must end with .svg")
        staged = target.with_name(f".{target.name}.{os.urandom(6).hex()}")
        try:
            staged.write_bytes(self.svg.encode())
            staged.replace(target)
        except OSError as error:
            raise Error(f"cannot write {os.fspath(path)}: {error.strerror}", "file") from None
        finally:
            if staged.exists():
                staged.unlink()

    def __repr__(self) -> str:
        return f"<varicurve.Picture of {len(self.svg)} characters>"

    def _repr_svg_(self) -> str:
        return self.svg


def writing(
    rendering: Rendering | None = None,
    tolerance: float | None = None,
    dxf_version: DxfVersion | None = None,
    samples: int | None = None,
    *,
    with_neighbours: bool = False,
    keep: bool = False,
) -> Writing:
    """The options for a file of curves."""
    return {
        "rendering": rendering,
        "tolerance": tolerance,
        "dxf_version": dxf_version,
        "samples": _arrays.whole("samples", samples),
        "with_neighbours": with_neighbours,
        "keep": keep,
    }
