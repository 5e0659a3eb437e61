"""Has other programs read our files: ezdxf audits each DXF, and OpenCASCADE reads STEP and IGES."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import recover
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.IGESControl import IGESControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

from program import Program

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
WRITINGS = [[], ["--as", "arcs"], ["--as", "polyline"], ["--dxf-version", "R12"]]


def audit(program: Program, folder: Path) -> None:
    output = folder / "audited.dxf"
    commands: list[list[str | Path]] = [
        ["solve", EXAMPLES / "part.dxf", "--with-neighbours"],
        ["solve", "example-3", "--with-neighbours"],
        ["heal", EXAMPLES / "drawing.dxf"],
        ["heal", EXAMPLES / "leaf.svg"],
    ]
    for command in commands:
        for writing in WRITINGS:
            program.run([*command, *writing, "-o", output])
            _, auditor = recover.readfile(output)
            if auditor.errors or auditor.fixes:
                sys.exit(f"ezdxf repairs the DXF of {command} {writing}: {(auditor.errors + auditor.fixes)[0].message}")
    print(f"ezdxf's audit repairs nothing in {len(commands) * len(WRITINGS)} files")


def splines(reader: Any, path: Path) -> list[Any]:
    reader.ReadFile(str(path))
    reader.TransferRoots()
    explorer = TopExp_Explorer(reader.OneShape(), TopAbs_EDGE)
    found = []
    while explorer.More():
        found.append(BRepAdaptor_Curve(TopoDS.Edge(explorer.Current())).BSpline())
        explorer.Next()
    return found


def read_back(program: Program, folder: Path) -> None:
    step, iges, exact = (folder / f"curves.{extension}" for extension in ("step", "iges", "json"))
    count = 0
    for source in (str(EXAMPLES / "part.dxf"), "example-3"):
        program.run(["solve", source, "--with-neighbours", "-o", step, "-o", iges, "-o", exact])
        curves = json.loads(exact.read_text())["shape"]["data"]
        for reader, path in ((STEPControl_Reader(), step), (IGESControl_Reader(), iges)):
            for spline, curve in zip(splines(reader, path), curves, strict=True):
                points = np.array(curve["control_points"]["points"])
                poles = [spline.Pole(k + 1).Coord()[: points.shape[1]] for k in range(spline.NbPoles())]
                if spline.Degree() != curve["degree"] or not np.array_equal(poles, points):
                    sys.exit(f"OpenCASCADE reads another {curve['name']} curve from {path.name} of {source}")
                count += 1
    print(f"OpenCASCADE reads the control points of {count} curves to the last bit")


def report(program: Program, folder: Path) -> None:
    audit(program, folder)
    read_back(program, folder)
