"""Times `heal` on a sheet of parts, beside ezdxf merely loading and saving the same file."""

import math
import random
import sys
from pathlib import Path
from typing import Any

import ezdxf

from program import Program, milliseconds
from speed import race
from workloads import Workload

ENTITIES = 100_000
ENTITIES_OF_A_PART = 10  # and each part has one gap
PITCH = 60  # from part to part
RUNS = 5


def draw_part(space: Any, place: complex, kind: str, chance: random.Random) -> None:
    """A plate with a hole, two round corners and a waved edge, and one gap of this kind. A `curve` lies in an arc."""
    turn = chance.uniform(0, 360)
    spin = complex(math.cos(math.radians(turn)), math.sin(math.radians(turn)))
    width, gap = chance.uniform(24, 36), chance.uniform(0.5, 2)

    def at(x: float, y: float) -> tuple[float, float]:
        point = place + spin * complex(x - 15, y - 10)
        return point.real, point.imag

    def if_kind(wanted: str, value: float) -> float:
        return value if kind == wanted else 0

    space.add_line(at(if_kind("corner", gap) - if_kind("trim", gap), 0), at(10, 0))
    space.add_line(at(10 + if_kind("line", gap), if_kind("snap", 1e-4)), at(width - 4, 0))
    space.add_arc(at(width - 4, 4), 4, turn - 90, turn)
    space.add_line(at(width, 4), at(width, 10))
    space.add_lwpolyline([at(width, 10), at(width - 1, 13), at(width, 16)])
    space.add_arc(at(width - 4, 16), 4, turn, turn + 90 - if_kind("curve", 25 * gap))
    start = at(width - 4 - if_kind("spline", 1.5 * gap), 20 + if_kind("spline", 0.1 * gap))
    space.add_open_spline([start, at(16, 20), at(12, 24), at(8, 17), at(4, 20)])
    space.add_line(at(4, 20), at(0, 16))
    space.add_line(at(0, 16), at(0, if_kind("corner", gap) - if_kind("trim", gap)))
    space.add_circle(at(12, 9), 3)


def write_sheet(path: Path, entities: int, kinds: list[str]) -> Path:
    document = ezdxf.new("R2010")
    chance = random.Random(0)
    parts = entities // ENTITIES_OF_A_PART
    columns = math.isqrt(parts)
    for k in range(parts):
        draw_part(document.modelspace(), PITCH * complex(k % columns, k // columns), kinds[k % len(kinds)], chance)
    document.saveas(path)
    return path


def measure(program: Program, folder: Path, name: str, kinds: list[str]) -> None:
    small, large = (write_sheet(folder / f"{count}.dxf", count, kinds) for count in (ENTITIES // 10, ENTITIES))
    tenth, whole = (["heal", str(sheet), "-o", str(folder / "healed.dxf"), "--json"] for sheet in (small, large))

    def load_and_save() -> None:
        ezdxf.readfile(large).saveas(folder / "copy.dxf")

    workload = Workload(f"heal, {ENTITIES:,} entities, {name}", whole)
    result = race(lambda: program.run(whole), workload, {"ezdxf, load and save": load_and_save})
    report = program.results()[0]
    parts = ENTITIES // ENTITIES_OF_A_PART
    expected = [kinds[k % len(kinds)].replace("spline", "curve") for k in range(parts)]
    if [gap["kind"] for gap in report["gaps"]] != expected or report["closed_after"] != 2 * parts:
        sys.exit(f"{result.workload.name}: the gaps were not closed as they were drawn")
    result.report()

    seconds = min(program.run(tenth) for _ in range(RUNS))
    megabytes = program.peak_megabytes(whole)
    print(f"  a tenth takes{milliseconds(seconds)}, so time grows {result.seconds / seconds:.1f}x; {megabytes:.0f} MB")


def report(program: Program, folder: Path) -> None:
    measure(program, folder, "10,000 gaps of five kinds", ["snap", "line", "corner", "trim", "curve"])
    measure(program, folder, "10,000 gaps in arcs", ["curve"])
    measure(program, folder, "10,000 gaps that take a spline", ["spline"])
