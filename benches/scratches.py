"""Pages of letters that are each scratched by a strip, and the share of their gaps that `heal` pairs rightly."""

import random
import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from fonts import FontSet
from outlines import Array, CubicPen, part
from program import Program

EM = 1000
PITCH = 1500  # from letter to letter
STRIP_WIDTHS = (50, 130)
LONGEST_GAP = 400
LETTERS_OF_A_FONT = 120
STEPS_OF_A_PIECE = 64  # in the search for the edges of the strip
SHORTEST_PIECE = 1.0  # a letter with a shorter crumb, or a shorter gap, is passed over
SAME_END = 0.01


@dataclass
class Scratched:
    """What is left of a letter, as the control points of cubic paths, and the two ends of each gap."""

    pieces: list[Array]
    gaps: list[Array]


def contours(font: TTFont, letter: str) -> list[BSpline]:
    """Each goes round twice, so that a stretch may run over its seam."""
    glyphs = font.getGlyphSet()
    pen = CubicPen(glyphs)
    glyphs[font.getBestCmap()[ord(letter)]].draw(pen)
    splines = []
    for cubics in filter(None, pen.contours):
        if not np.array_equal(cubics[-1][3], cubics[0][0]):
            cubics.append(np.linspace(cubics[-1][3], cubics[0][0], 4))
        points = np.vstack([cubics[0][:1], *(cubic[1:] for cubic in 2 * cubics)])
        knots = np.r_[0, np.repeat(np.arange(2 * len(cubics) + 1.0), 3), 2 * len(cubics)]
        splines.append(BSpline(knots, points * EM / font["head"].unitsPerEm, 3))
    return splines


def scratch(splines: list[BSpline], chance: random.Random) -> Scratched:
    corners = np.vstack([spline.c for spline in splines])
    middle = corners.min(0) + np.ptp(corners, axis=0) * [chance.random(), chance.random()]
    angle = chance.uniform(0, np.pi)
    across = np.array([np.cos(angle), np.sin(angle)]) / (chance.uniform(*STRIP_WIDTHS) / 2)

    letter = Scratched([], [])
    for spline in splines:
        turn = spline.t[-1] / 2
        steps = np.linspace(0, turn, int(turn) * STEPS_OF_A_PIECE + 1)
        hidden = np.abs((spline(steps) - middle) @ across) < 1
        edges = steps[1:][hidden[1:] != hidden[:-1]]
        if not edges.size and not hidden[0]:
            letter.pieces.append(np.array(part(spline, 0, turn)[0]))
        for k, (start, end) in enumerate(zip(edges, [*edges[1:], *(edges[:1] + turn)], strict=True)):
            if hidden[0] == k % 2:
                letter.gaps.append(spline([start, end]))
            else:
                letter.pieces.append(np.array(part(spline, start, end)[0]))
    return letter


def scratched_letters(files: Sequence[Path], seed: int) -> Iterator[Scratched]:
    chance = random.Random(seed)
    for file in files:
        font = TTFont(file)
        for _ in range(LETTERS_OF_A_FONT):
            letter = scratch(contours(font, chance.choice(string.ascii_letters + string.digits)), chance)
            widths = [np.linalg.norm(gap[1] - gap[0]) for gap in letter.gaps]
            sizes = [np.ptp(piece, axis=0).max() for piece in letter.pieces]
            if widths and max(widths) < LONGEST_GAP and min(widths + sizes) > SHORTEST_PIECE:
                yield letter


def write_page(path: Path, letters: list[Scratched]) -> Array:
    """The pieces are shuffled, and half are reversed. Gives the ends of the gaps."""
    chance = random.Random(0)
    columns = int(np.sqrt(2 * len(letters))) + 1
    paths, gaps = [], []
    for k, letter in enumerate(letters):
        place = PITCH * np.array([k % columns + 0.2, k // columns + 0.7])
        gaps += [gap * [1, -1] + place for gap in letter.gaps]
        for piece in letter.pieces:
            first, *rest = (f"{x:.3f} {y:.3f}" for x, y in (piece * [1, -1] + place)[:: chance.choice([1, -1])])
            paths.append(f'<path d="M{first}C{" ".join(rest)}"/>\n')
    chance.shuffle(paths)
    page = f'viewBox="0 0 {PITCH * columns} {PITCH * (len(letters) // columns + 1)}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {page} fill="none" stroke="black" stroke-width="8">\n'
    path.write_text(head + "".join(paths) + "</svg>\n")
    return np.array(gaps)


def report(program: Program, folder: Path, sets: Sequence[FontSet]) -> None:
    print("pairing the ends of scratched letters")
    for font_set in sets:
        page = folder / "letters.svg"
        truth = write_page(page, list(scratched_letters(font_set.files(), seed=1)))
        program.run(["heal", page, "--max-gap", str(LONGEST_GAP), "--json"])
        result = program.results()[0]
        found = [ends for gap in result["gaps"] for ends in (gap["from"] + gap["to"], gap["to"] + gap["from"])]
        right = KDTree(found).query(truth.reshape(-1, 4))[0] < SAME_END
        score = f"{100 * right.mean():7.1f}% right{len(result['open_ends']):5} ends open"
        print(f"  {font_set.name:24}{len(truth):6} gaps{score}")
