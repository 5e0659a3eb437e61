"""Renders drawings before and after `heal` with other programs, and counts what differs beside the reported changes.

resvg renders SVG. ezdxf reads and audits DXF, whose curves are then rendered in their colours and widths.
"""

import io
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import resvg_py
from ezdxf import colors, disassemble, path, recover
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage
from scipy.interpolate import BSpline

from outlines import Json
from program import Program, RunFailed

PIXELS = 1400
# Of 255: a pixel differs if it is further than this from every pixel next to it in the other picture.
CONTRAST = 96
# Where two caps become a mitre, so many pixels may differ in one place.
SPECK = 12
# In pixels: the room around a reported change, beside a tenth of its size.
MARGIN = 6
SHEETS = 40
FLAG_SETS = [[], ["--dedupe", "--join"]]

Picture = NDArray[np.int16]


def dxf_curves(file: Path) -> tuple[list[tuple[str, NDArray[np.float64]]], set[int]]:
    """The polylines of model space with their SVG attributes, and the kinds of fault that the audit finds."""
    document, auditor = recover.readfile(file)
    curves = []
    entity: Any
    for entity in disassemble.recursive_decompose(document.modelspace()):
        if entity.dxftype() not in ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"):
            continue
        outline = path.make_path(entity)
        size = np.ptp([vertex.xyz for vertex in outline.control_vertices()] or [[0]], axis=0).max()
        if size > 0:
            index = entity.dxf.color if 0 < entity.dxf.color < 256 and entity.dxf.color != 7 else 250
            width = entity.dxf.const_width if entity.dxftype() == "LWPOLYLINE" else 0
            style = f'stroke="rgb{tuple(colors.aci2rgb(index))}"' + (f' stroke-width="{width}"' if width else "")
            curves.append((style, np.array([vertex.xyz[:2] for vertex in outline.flattening(1e-4 * size)])))
    return curves, {fault.code for fault in auditor.errors + auditor.fixes}


def polyline(points: NDArray[np.float64], style: str) -> str:
    return f'<polyline fill="none" {style} points="{" ".join(map(str, points.ravel()))}"/>'


def as_svg(before: Path, after: Path) -> list[str]:
    """Both files as SVG on one page."""
    if before.suffix.lower() == ".svg":
        return [file.read_text(errors="replace") for file in (before, after)]
    (old, old_faults), (new, new_faults) = dxf_curves(before), dxf_curves(after)
    if new_faults - old_faults:
        sys.exit(f"ezdxf finds new faults in the healed {before.name}")
    points = np.vstack([own for _, own in old])
    size = 1.04 * np.ptp(points, axis=0).max()
    x, y = points.min(0) - 0.02 * size
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {size} {size}" stroke-width="{2 * size / PIXELS}">'
    )
    return [head + "".join(polyline(own, style) for style, own in curves) + "</svg>" for curves in (old, new)]


def render(svg: str) -> Picture:
    png = resvg_py.svg_to_bytes(svg_string=svg, width=PIXELS, background="white", dpi=96, skip_system_fonts=True)
    return np.array(Image.open(io.BytesIO(bytes(png))).convert("RGB"), dtype=np.int16)


def reported(svg: str, gaps: Sequence[Json]) -> NDArray[np.bool_]:
    """The pixels near the changes."""
    root = re.search(r"<svg\b[^>]*>", svg)
    if root is None:
        sys.exit("a drawing has no <svg> element")
    lines = []
    for gap in gaps:
        points = BSpline(gap["knots"], np.array(gap["control_points"])[:, :2], gap["degree"])(np.linspace(0, 1, 257))
        width = max(0.1 * np.ptp(points, axis=0).max(), 1e-9)
        styles = (f'stroke="black" stroke-linecap="round" stroke-width="{own}"' for own in (width, "0.3%"))
        lines += [polyline(points, style) for style in styles]
    near: NDArray[np.bool_] = render(root[0] + "".join(lines) + "</svg>").min(2) < 250
    return np.asarray(ndimage.binary_dilation(near, iterations=MARGIN))


def differing(first: Picture, second: Picture) -> NDArray[np.bool_]:
    """Ink may move by a pixel, and is darker where it is drawn twice."""
    window = (3, 3, 1)
    darker = first < ndimage.minimum_filter(second, window) - CONTRAST
    return np.asarray((darker | (second < ndimage.minimum_filter(first, window) - CONTRAST)).any(2))


def largest_difference(before: Path, after: Path, gaps: Sequence[Json]) -> int:
    """In pixels: the largest patch that differs away from the changes."""
    old, new = as_svg(before, after)
    patches, count = ndimage.label(differing(render(old), render(new)) & ~reported(old, gaps))
    return int(np.bincount(patches.ravel())[1:].max()) if count else 0


def own_drawings(folder: Path) -> Iterator[Path]:
    """Polygons in several looks, whose sides are rounded, drawn twice, overlapped or broken."""
    chance = random.Random(0)
    for number in range(SHEETS):
        shapes = []
        for k in range(6):
            angles = np.sort([(corner + chance.uniform(0, 0.6)) * 2 * np.pi / 7 for corner in range(7)])
            corners = 40 * np.c_[np.cos(angles), np.sin(angles)] + [50 + 100 * (k % 3), 50 + 100 * (k // 3)]
            look = f'stroke="{chance.choice(["red", "blue"])}" stroke-width="{chance.choice([0.3, 1])}"'
            sides = []
            for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
                whole, broken = (0.0, 1.0), (0.0, chance.uniform(0.9, 1))
                spans = chance.choice([[whole], [whole], [whole], [whole, whole], [(0.0, 0.7), (0.4, 1.0)], [broken]])
                for span in spans:
                    x1, y1, x2, y2 = (x + chance.uniform(-2e-3, 2e-3) for t in span for x in start + t * (end - start))
                    sides.append(f'<line x1="{x1:.4f}" y1="{y1:.4f}" x2="{x2:.4f}" y2="{y2:.4f}"/>')
            shapes.append(f'<g fill="{chance.choice(["none", "black"])}" {look}>{"".join(sides)}</g>')
        file = folder / f"sheet-{number}.svg"
        file.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 200">{"".join(shapes)}</svg>')
        yield file


def report(program: Program, folder: Path, given: Sequence[Path]) -> None:
    files = list(given or own_drawings(folder))
    for flags in FLAG_SETS:
        print(f"heal {' '.join(flags) or 'with the defaults'}, on {len(files)} drawings")
        tally: Counter[str] = Counter()
        for file in files:
            healed = folder / f"healed{file.suffix.lower()}"
            try:
                program.run(["heal", file, "-o", healed, "--json", *flags])
            except RunFailed as failure:
                tally["refused"] += 1
                print(f"  refused {file.name}: {failure}")
                continue
            result = program.results()[0]
            if healed.read_bytes() == file.read_bytes():
                continue
            kinds = Counter(gap["kind"] for gap in result["gaps"] if gap["kind"] != "snap")
            tally["changed"] += 1
            tally["by more than snaps"] += bool(kinds)
            pixels = largest_difference(file, healed, result["gaps"])
            tally["drawn differently beside the changes"] += pixels > SPECK
            if pixels > SPECK or (given and kinds and not flags):
                print(f"  {file.name}: {dict(kinds)}, and {pixels} pixels beside them")
        print("  " + ", ".join(f"{count} {what}" for what, count in tally.items()))
