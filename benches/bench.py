"""Measures varicurve: its speed beside peers or another build, its growth, and the quality of its curves.

Use `benches/run`, which installs what this needs.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import against
import fonts
import patterns
import quality
import samples
import scaling
import scratches
from program import Program, RunFailed
from workloads import CORES

RELEASE_BUILD = Path(__file__).resolve().parent.parent / "target/release/varicurve"
PEER_PARTS = ["derive", "batch", "solve", "fair", "links", "bounded", "heal", "opens", "exports"]
DEFAULT_PARTS = [*PEER_PARTS, "scaling", "quality", "pairing", "harm", "patterns", "fit", "smooth"]
PARTS = [*DEFAULT_PARTS, "against"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parts_help = f"any of {', '.join(PARTS)} (default: `against` if --against is given, or else all the others)"
    parser.add_argument("parts", nargs="*", metavar="PART", help=parts_help)
    program_help = "the binary to measure (default: target/release/varicurve)"
    parser.add_argument("--program", type=Path, default=RELEASE_BUILD, metavar="PATH", help=program_help)
    parser.add_argument("--against", type=Path, metavar="PATH", help="the binary that `against` compares it with")
    parser.add_argument("--fonts", nargs="+", type=Path, metavar="FILE", help="other fonts to cut gaps from")
    parser.add_argument("--tables", nargs="+", type=Path, metavar="FILE", help="other samples for `smooth`")
    parser.add_argument("--drawings", nargs="+", type=Path, metavar="FILE", help="other drawings for `harm`")
    args = parser.parse_args()

    args.parts = args.parts or (["against"] if args.against else DEFAULT_PARTS)
    if not set(args.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if ("against" in args.parts) != (args.against is not None):
        parser.error("the part `against` and --against PATH go together")
    for path in (args.program, args.against, *(args.fonts or []), *(args.tables or []), *(args.drawings or [])):
        if path is not None and not path.is_file():
            parser.error(f"there is no file {path}")
    return args


def run_peer_part(part: str, program: Program, folder: Path, font_files: list[Path]) -> None:
    import constrained  # here, so that the other parts run without CasADi, FLINT, SymEngine, SymPy, ezdxf and OCP
    import healing
    import opens
    import speed

    match part:
        case "derive":
            speed.derive(program)
        case "batch":
            speed.batch(program, folder)
        case "solve":
            speed.solve(program)
        case "fair":
            speed.fair(program, folder, font_files)
        case "links":
            constrained.links(program)
        case "bounded":
            constrained.bounded(program, folder, font_files)
        case "heal":
            healing.report(program, folder)
        case "opens":
            opens.report(program, folder)
        case "exports":
            import exports  # here, since Mathics3 is slow to load

            exports.report(program, folder)


def run_part(part: str, args: argparse.Namespace, folder: Path) -> None:
    program = Program(args.program.resolve(), folder / "output")
    font_files = args.fonts or fonts.source().files()
    font_sets = [fonts.given(args.fonts)] if args.fonts else fonts.every_set()
    match part:
        case "against":
            against.report(program, Program(args.against.resolve(), folder / "other-output"), folder, font_files)
        case "scaling":
            scaling.report(program, folder)
        case "quality":
            quality.report(program, folder, font_sets)
        case "patterns":
            patterns.report(program, folder)
        case "fit":
            samples.report_gaps(program, folder)
        case "smooth":
            samples.report_smoothing(program, folder, args.tables or [])
        case "harm":
            import harm  # here, so that the other parts run without ezdxf and resvg

            harm.report(program, folder, args.drawings or [])
        case "pairing":
            scratches.report(program, folder, font_sets)
        case _:
            run_peer_part(part, program, folder, font_files)


def main() -> None:
    args = parse_arguments()
    print(f"{CORES} cores")
    if set(args.parts) & set(PEER_PARTS):
        import speed

        print(speed.versions())
    with tempfile.TemporaryDirectory() as folder:
        for part in args.parts:
            print(flush=True)
            try:
                run_part(part, args, Path(folder))
            except RunFailed as failure:
                sys.exit(f"{part}: {args.program} failed with {failure}")


if __name__ == "__main__":
    main()
