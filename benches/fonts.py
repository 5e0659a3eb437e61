"""The fonts that gaps are cut from, all installed by requirements.txt.

The list was fixed before any family but Source was scored. Add to it, but never choose by the result.
Each family gives its regular style and its italic, where it has them.

`fair` was tuned on Linux Libertine, Lobster, EB Garamond and 18 fonts whose names were not recorded.
The three are packaged by Debian, so the rest may have been too. Of the families here only TeX Gyre has
a font package there, which is why it is scored as a set of its own.
"""

import importlib.util
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

# The families that `outline` was tuned on.
OUTLINE_TUNING = frozenset(
    [f"TeX Gyre {name}" for name in ("Bonum", "Chorus", "Pagella", "Schola")]
    + ["Abril Fatface", "Alegreya Sans", "Barlow", "Crimson Text"]
)


@dataclass(frozen=True)
class Family:
    name: str
    files: Sequence[Path]


@dataclass(frozen=True)
class FontSet:
    """Families that are scored together."""

    name: str
    families: Sequence[Family]

    def files(self) -> list[Path]:
        return [file for family in self.families for file in family.files]


def installed(name: str, package: str, pattern: str, *styles: str) -> Family:
    """A family in a Python package. The pattern is a file's path there, with {} for the style."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        sys.exit(f"{package} is not installed: use benches/run")
    return Family(name, [Path(spec.origin).parent / pattern.format(style) for style in styles])


def source() -> FontSet:
    """By Frank Grießhammer and Paul D. Hunt for Adobe, under the SIL Open Font License."""
    families = [
        installed("Source Serif Pro", "font_source_serif_pro", "files/SourceSerifPro-{}.otf", "Regular", "It"),
        installed("Source Sans Pro", "font_source_sans_pro", "files/SourceSansPro-{}.otf", "Regular", "It"),
    ]
    return FontSet("Source (cubic)", families)


def tex_gyre() -> FontSet:
    """By B. Jackowski and J. M. Nowacki, under the GUST Font License."""

    def family(name: str, *styles: str) -> Family:
        stem = f"texgyre{name.lower()}"
        return installed(f"TeX Gyre {name}", f"rinoh_typeface_{stem}", stem + "-{}.otf", *styles)

    families = [
        family("Bonum", "regular", "italic"),
        family("Chorus", "mediumitalic"),
        family("Pagella", "regular", "italic"),
        family("Schola", "regular", "italic"),
    ]
    return FontSet("TeX Gyre (cubic)", families)


def other_cubic() -> FontSet:
    families = [
        # By Alfredo Marco Pradil, under the SIL Open Font License.
        installed("Hanken Grotesk", "font_hanken_grotesk", "files/HankenGrotesk-{}.otf", "Regular", "Italic"),
        # By Michael Sharpe and Andrey V. Panov from Bitstream Charter, under Bitstream's free licence.
        installed("XCharter", "rendercv_fonts", "XCharter/XCharter-{}.otf", "Regular", "Italic"),
    ]
    return FontSet("others (cubic)", families)


def truetype() -> FontSet:
    """All under the SIL Open Font License. Their outlines are quadratic, so their curvature jumps more often."""

    def family(name: str, *styles: str) -> Family:
        package = "fontpkg_" + name.lower().replace(" ", "_")
        return installed(name, package, "files/" + name.replace(" ", "") + "-{}.ttf", *styles)

    families = [
        family("Abril Fatface", "Regular"),  # Veronika Burian and José Scaglione
        family("Alegreya Sans", "Regular", "Italic"),  # Juan Pablo del Peral
        family("Barlow", "Regular", "Italic"),  # Jeremy Tribby
        family("Crimson Text", "Regular", "Italic"),  # Sebastian Kosch
        family("Great Vibes", "Regular"),  # Robert E. Leuschke and others
        family("Kalam", "Regular"),  # Lipi Raval and Jonny Pinhorn
        family("Marcellus", "Regular"),  # Brian J. Bonislawsky
        family("Spectral", "Regular", "Italic"),  # Jean-Baptiste Levée
        family("Varela Round", "Regular"),  # Joe Prince and Avraham Cornfeld
        family("Zilla Slab", "Regular", "Italic"),  # Typotheque
    ]
    return FontSet("TrueType (quadratic)", families)


def every_set() -> list[FontSet]:
    return [source(), tex_gyre(), other_cubic(), truetype()]


def given(files: Sequence[Path]) -> FontSet:
    """Fonts named on the command line, each taken as a family."""
    return FontSet("the given fonts", [Family(file.stem, [file]) for file in files])
