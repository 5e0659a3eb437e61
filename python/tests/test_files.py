"""Drawings, samples, pictures, the command and the manual."""

import importlib.metadata
import json
import re
import shutil
import subprocess
import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
import varicurve as vc

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


def command(*arguments):
    return subprocess.run([Path(sys.executable).with_name("varicurve"), *arguments], capture_output=True, text=True)


def test_healing_is_that_of_the_command(tmp_path):
    healing = vc.heal(EXAMPLES / "drawing.dxf")
    healing.save(tmp_path / "ours.dxf")
    run = command("heal", EXAMPLES / "drawing.dxf", "-o", tmp_path / "its.dxf", "--json")
    assert healing.to_dict() == json.loads(run.stdout)
    assert (tmp_path / "ours.dxf").read_bytes() == (tmp_path / "its.dxf").read_bytes()
    assert healing.closed_after > healing.closed_before and not vc.heal((tmp_path / "ours.dxf").read_bytes()).gaps
    for gap, report in zip(healing.gaps, healing.to_dict()["gaps"], strict=True):
        np.testing.assert_allclose(gap.to_scipy()([0, 1]), [report["from"], report["to"]], atol=1e-9)


def test_healing_suggests_what_is_in_doubt_and_tidies_on_request():
    halves = b'<path d="M20.3 0H40V30H20.3"/><path d="M19.7 30H0V0H19.7"/><path d="M40 0V30"/>'
    drawing = b'<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red">' + halves + b"</svg>"
    cautious = vc.heal(drawing)
    assert not cautious.gaps and [own.flags for own in cautious.suggestions] == ["--max-gap 0.61"] * 2
    assert "row of equal gaps" in cautious.suggestions[0].reason
    assert len(vc.heal(drawing, max_gap=0.61, allow=["snap", "trim"]).suggestions) == 2
    tidy = vc.heal(drawing, max_gap=0.61, allow="snap,line", dedupe=True, join=True)
    assert (len(tidy.gaps), tidy.closed_after) == (2, 1)
    np.testing.assert_allclose(tidy.removed, [[[40, 0], [40, 30]]])
    with pytest.raises(vc.Error, match="no kind of change"):
        vc.heal(drawing, allow="lines")


def test_the_command_has_its_exit_statuses():
    statuses = {"--help": 0, "check example-1": 0, "solve": 2, "nothing": 2}
    assert {line: command(*line.split()).returncode for line in statuses} == statuses
    assert command("solve", "example-2", "--scheme", "stationary").returncode == 1
    assert command("--version").stdout.split() == ["varicurve", vc.__version__]


def test_a_gap_in_a_drawing_is_filled_within_it(tmp_path):
    result = vc.Problem.built_in("fair").solve(curves=EXAMPLES / "part.dxf")
    result.save(tmp_path / "ours.dxf", keep=True)
    assert command("solve", EXAMPLES / "part.dxf", "--keep", "-o", tmp_path / "its.dxf").returncode == 0
    assert (tmp_path / "ours.dxf").read_bytes() == (tmp_path / "its.dxf").read_bytes()


@pytest.mark.parametrize("ending", ["dxf", "json"])
def test_a_rational_arc_is_written_and_read_back(tmp_path, ending):
    arc = vc.Curve([(2, 0), (2, 2), (0, 2)], weights=[1, 0.5**0.5, 1])
    vc.write_curves([arc], tmp_path / f"arc.{ending}")
    [read] = vc.read_curves(tmp_path / f"arc.{ending}")
    np.testing.assert_allclose(np.linalg.norm(read(np.linspace(read.knots[0], read.knots[-1], 9)), axis=1), 2)
    with pytest.raises(vc.Error, match="rational"):
        read.to_scipy()


def test_a_noisy_circle_is_smoothed_to_a_circle():
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    points = 10 * np.c_[np.cos(angles), np.sin(angles)] + np.random.default_rng(2).uniform(-0.05, 0.05, (200, 2))
    smoothing = vc.smooth(points, 0.15, closed=True)
    dense = smoothing.to_scipy()(np.linspace(smoothing.curve.knots[0], smoothing.curve.knots[-1], 5000))
    assert np.linalg.norm(points[:, None] - dense, axis=2).min(axis=1).max() < 0.151
    assert smoothing.outlines[0].peak_curvature == pytest.approx(0.1, rel=0.02)
    with pytest.raises(vc.Error, match="the tolerance cannot be NaN"):
        vc.smooth(points, np.nan)


def test_a_wild_sample_is_named_and_can_be_dropped():
    points = np.c_[np.arange(40.0), np.zeros(40)]
    points[20, 1] = 15
    assert "sample 21 " in vc.smooth(points, 0.5).outlines[0].notes[0]
    assert vc.smooth(points, 0.5, drop_outliers=True).outlines[0].length == pytest.approx(39)


def test_pictures_have_the_parts_that_are_asked_for(tmp_path):
    result = vc.Problem.built_in("example-5").solve()

    def parts(svg):
        return {element.get("class") for element in ElementTree.fromstring(svg).iter()}

    assert parts(result._repr_svg_()) - parts(result.plot(comb=False, grid=False).svg) == {"comb", "comb-scale", "grid"}
    result.plot().save(tmp_path / "a.svg")
    with pytest.raises(vc.Error, match="cannot write"):
        result.plot().save(tmp_path / "missing" / "a.svg")
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [result.plot().svg]


def test_the_package_carries_its_licences_and_types():
    names = {file.name for file in importlib.metadata.files("varicurve")}
    assert {"LICENSE", "NOTICE", "LGPL-3", "GPL-3", "py.typed", "_native.pyi"} <= names


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_in_the_manual_runs(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    namespace = {}
    exec("\n".join(blocks), namespace)
    assert namespace["result"].solved


def test_the_notebook_runs_and_shows_pictures_and_formulas(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    notebook = nbformat.read(tmp_path / "tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})]
    assert shown.count("image/svg+xml") >= 4 and shown.count("text/latex") >= 3
