//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::output_flags::{FileKinds, Plotting, Writing};
use super::values::{ColumnList, column_list, corner_angle, not_negative, positive};
use crate::base::limits;
use crate::{ParameterSweep, SmoothOptions, WriteOptions};

#[derive(Parser)]
#[command(
    name = "varicurve",
    version,
    about,
    max_term_width = 110,
    after_help = "\
Examples:
  varicurve solve example-1 --plot gap.svg
  varicurve solve part.dxf -o joined.dxf
  varicurve heal drawing.dxf -o healed.dxf
  varicurve derive -L 'sum(i, norm2(I_<i,2>))' --pieces 5

Exit status: 0 done, 1 the mathematics says no, 2 bad input."
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print the Euler-Lagrange equations
    #[command(after_help = "\
Examples:
  varicurve derive example-1 --scheme stationary --steps
  varicurve derive example-5 --form unknowns --format latex
  varicurve derive discrete-elastica --form compact
  varicurve derive -L 'integral(kappa^2)' --form smooth --dim 3 --conserved
  varicurve derive chain --format c > chain.c")]
    Derive(Derive),
    /// Count the equations against the unknowns
    #[command(after_help = "\
Examples:
  varicurve check example-5
  varicurve check -L 'I_<1,2> . I_<2,2>' --scheme paper --pieces 2")]
    Check(CheckArgs),
    /// Find the curve: across a gap, through points, or closed
    #[command(after_help = "\
Examples:
  varicurve solve example-6 --all --plot roots.svg
  varicurve solve drawing.dxf --pick 2,5 -o joined.dxf --keep
  varicurve solve elastica --left '(0,0) (1,1)' --right '(4,1) (5,0)' --json
  varicurve solve a.csv b.csv --fit -o gap.csv
  varicurve solve part.dxf --min-radius 12 -o joined.step
  varicurve solve --through '(0,0) (2,1.5) (5,1) (3,-1)' --closed --plot loop.svg
  varicurve solve catenary --sweep total=2.1..4:12 --plot cables.svg")]
    Solve(Solve),
    /// Close every contour of a DXF or SVG drawing
    #[command(after_help = "\
Examples:
  varicurve heal drawing.dxf --plot changes.svg
  varicurve heal drawing.dxf -o healed.dxf --layer CUT --max-gap 5
  varicurve heal letters.svg -o healed.svg --with elastica
  varicurve heal drawing.dxf -o laser.dxf --dxf-version R12 --as arcs --tolerance 0.01")]
    Heal(HealArgs),
    /// Find the fairest curve within a distance of a noisy or lumpy one
    #[command(after_help = "\
Examples:
  varicurve smooth scan.csv --tolerance 0.2 --plot scan.svg
  varicurve smooth airfoil.dat --tolerance 1e-4 -o airfoil.step
  varicurve smooth traced.svg --tolerance 0.5 --corner-angle 60 -o fair.svg")]
    Smooth(SmoothArgs),
    /// Fill many gaps, one for each line of JSON
    #[command(after_help = "\
Each line is like {\"id\": 1, \"left\": [[0,0],[1,1]], \"right\": [[4,1],[5,0]]}.

Examples:
  varicurve batch fair gaps.jsonl > results.jsonl
  varicurve batch chain gaps.jsonl --keys status,control_points
  varicurve batch -L 'sum(i, norm2(I_<i,2>))' --pieces 4 - < gaps.jsonl")]
    Batch(Batch),
    /// Open a page to edit a Lagrangian, drag its curves and heal drawings
    #[cfg(feature = "page")]
    #[command(after_help = "\
Examples:
  varicurve serve
  varicurve serve catenary
  varicurve serve mine.lag --port 0 --no-open")]
    Serve(ServeArgs),
    /// Show the built-in Lagrangians, the text of one, or the curves in a file
    #[command(after_help = "\
Examples:
  varicurve list
  varicurve list fair > mine.lag
  varicurve list part.dxf")]
    List {
        /// A file of curves, or the name of a built-in Lagrangian
        #[arg(value_name = "FILE|NAME")]
        subject: Option<PathBuf>,
        /// The columns of a table that are x, y and perhaps z, by name or by number from 1
        #[arg(long, value_name = "X,Y[,Z]", value_parser = column_list, default_value = "", hide_default_value = true)]
        columns: ColumnList,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(varicurve completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Derive {
    #[command(flatten)]
    pub input: Input,
    /// What the equations are written in [default: invariants, or unknowns for code]
    #[arg(long, value_enum, ignore_case = true, help_heading = "Output")]
    pub form: Option<FormArg>,
    #[arg(long, value_enum, ignore_case = true, default_value = "text", help_heading = "Output")]
    pub format: FormatArg,
    /// The same as --format json
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Make the LaTeX a whole document
    #[arg(long, help_heading = "Output")]
    pub standalone: bool,
    /// The width of LaTeX's lines in points [default: 345, as in the article class]
    #[arg(long, value_name = "POINTS", value_parser = clap::value_parser!(u32).range(150..=100_000), help_heading = "Output")]
    pub width: Option<u32>,
    /// Show the partial derivatives, the adjoint and the substitution
    #[arg(long, help_heading = "Output")]
    pub steps: bool,
    /// Add what Noether's theorem conserves, for a sum or in the smooth form
    #[arg(long, help_heading = "Output")]
    pub conserved: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum FormArg {
    /// Vectors, in dot and cross products of the I_<i,k>
    Invariants,
    /// The same with names for what repeats
    Compact,
    /// Components, expanded in the control points
    Points,
    /// The system that is solved
    Unknowns,
    /// Of the smooth curve, in curvature and torsion
    Smooth,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum FormatArg {
    Text,
    Latex,
    Json,
    Sympy,
    Mathematica,
    C,
    Rust,
}

#[derive(Args)]
pub(super) struct CheckArgs {
    #[command(flatten)]
    pub input: Input,
    /// Print a JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// List every isolated real root, with proofs where possible
    #[arg(long, help_heading = "Roots")]
    pub all: bool,
    /// Take root K of that list as the answer
    #[arg(long, value_name = "K", help_heading = "Roots")]
    pub root: Option<usize>,
    /// Refine the root to N significant digits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=limits::DIGITS as i64), help_heading = "Roots")]
    pub digits: Option<u32>,
    /// Solve for even values of a parameter, each from the last, and print a line of JSON for each
    #[arg(long, value_name = "NAME=FIRST..LAST:COUNT", conflicts_with = "output", help_heading = "Roots")]
    pub sweep: Option<ParameterSweep>,
    /// Draw the result, with its control polygon and curvature comb
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Write the curve as .svg, .dxf, .step, .iges, .json or .csv
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Vec<PathBuf>,
    /// Write the two visible curves as well
    #[arg(long, alias = "with-neighbors", requires = "output", help_heading = "Output")]
    pub with_neighbours: bool,
    /// Write the whole drawing that holds the two curves, with the gap filled
    #[arg(long, alias = "keep-drawing", requires = "output", conflicts_with = "fit", help_heading = "Output")]
    pub keep: bool,
    #[command(flatten)]
    pub writing: Writing,
    /// Points of each curve in CSV
    #[arg(long, value_name = "N", default_value_t = WriteOptions::USUAL_SAMPLES as u32, value_parser = clap::value_parser!(u32).range(2..=limits::CSV_SAMPLES as i64), help_heading = "Output")]
    pub samples: u32,
    /// Print a JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    #[command(flatten)]
    pub plotting: Plotting,
}

#[derive(Args)]
pub(super) struct SmoothArgs {
    /// Samples in their order, as CSV, text or JSON, or a DXF or SVG drawing
    pub file: PathBuf,
    /// How far the curve may be from the given one
    #[arg(long, value_name = "DISTANCE", value_parser = positive)]
    pub tolerance: f64,
    /// Join the last point to the first
    #[arg(long)]
    pub closed: bool,
    /// End exactly on the first and the last sample, as drawn curves always do
    #[arg(long, alias = "fix_ends")]
    pub fix_ends: bool,
    /// The least turn of a corner; 180 keeps none
    #[arg(long, value_name = "DEGREES", alias = "corner_angle", default_value_t = SmoothOptions::USUAL_CORNER_ANGLE, value_parser = corner_angle)]
    pub corner_angle: f64,
    /// Leave out samples that are far off the course of those around them
    #[arg(long, alias = "drop_outliers")]
    pub drop_outliers: bool,
    /// Which curves, by the numbers or names that `list` shows [default: all outlines]
    #[arg(long, value_name = "A,B,...")]
    pub pick: Option<String>,
    /// The columns of a table that are x, y and perhaps z, by name or by number from 1
    #[arg(long, value_name = "X,Y[,Z]", value_parser = column_list, default_value = "", hide_default_value = true)]
    pub columns: ColumnList,
    /// Draw the result, with the given points, the corners and the curvature comb
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Write the curves as .svg, .dxf, .step, .iges, .json or .csv
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Vec<PathBuf>,
    #[command(flatten)]
    pub kinds: FileKinds,
    /// Points of each curve in CSV [default: 201, or more for a long curve]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=limits::CSV_SAMPLES as i64), help_heading = "Output")]
    pub samples: Option<u32>,
    /// Print a JSON object for each curve
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    #[command(flatten)]
    pub plotting: Plotting,
}

#[derive(Args)]
pub(super) struct HealArgs {
    /// A DXF or SVG file
    pub drawing: PathBuf,
    /// Ends this near are moved together [default: from the drawing]
    #[arg(long, value_name = "DISTANCE", value_parser = not_negative)]
    pub snap: Option<f64>,
    /// Ends up to this far apart are joined [default: from the drawing, and only where that plainly mends a contour]
    #[arg(long, value_name = "DISTANCE", alias = "max_gap", value_parser = not_negative)]
    pub max_gap: Option<f64>,
    /// Make only these kinds of change, and suggest the others: snap, line, corner, trim, curve, or none
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    pub allow: Vec<String>,
    /// Remove what is drawn twice in one layer and look, shared edges too
    #[arg(long)]
    pub dedupe: bool,
    /// Make each contour one closed polyline or path
    #[arg(long)]
    pub join: bool,
    /// Heal only this layer, even if it is hidden; may be repeated
    #[arg(long, value_name = "NAME")]
    pub layer: Vec<String>,
    /// A .lag file or a built-in Lagrangian, for the gaps that take a curve [default: fair]
    #[arg(long, value_name = "SOURCE")]
    pub with: Option<PathBuf>,
    #[command(flatten)]
    pub entries: Entries,
    /// Write the healed drawing. Another format than its own (.dxf, .svg, .step, .iges) gets the outlines alone
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Vec<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
    /// Draw the result, with every change and every open end marked
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Print a JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct Batch {
    /// SOURCE, unless -L is given or it is `fair`, and then the file of gaps or - for standard input
    #[arg(value_names = ["SOURCE", "GAPS"], num_args = 1..=2, required = true, action = clap::ArgAction::Append)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub entries: Entries,
    /// Take lists of points that have no knots, degree or weights as noisy samples, and fit them with the gap
    #[arg(long)]
    pub fit: bool,
    /// Print only these keys and the id. With status,control_points,value,degree,knots or fewer it is much faster
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    pub keys: Vec<String>,
    /// Threads to solve on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=limits::THREADS as i64))]
    pub threads: Option<u32>,
    /// Accepted for symmetry: the output is always JSON
    #[arg(long, hide = true)]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct Input {
    /// A .lag file, - for standard input, or the name of a built-in Lagrangian [default: fair if curves are given,
    /// and fair-through with --through]. Then perhaps a file with both curves, or one for each
    #[arg(value_name = "SOURCE|CURVES", num_args = 0..=3, action = clap::ArgAction::Append)]
    pub arguments: Vec<PathBuf>,
    #[command(flatten)]
    pub entries: Entries,
    #[command(flatten)]
    pub curves: Curves,
}

/// Each flag overrides the entry of the same name in the .lag file.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Entries (each overrides the file's)")]
pub(super) struct Entries {
    /// The Lagrangian
    #[arg(short = 'L', long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    pub lagrangian: Option<String>,
    #[arg(long, value_name = "stationary|paper")]
    pub scheme: Option<String>,
    /// Of the spline that is sought
    #[arg(long, value_name = "N|auto")]
    pub degree: Option<String>,
    /// Of the spline that is sought
    #[arg(long, value_name = "N|auto")]
    pub pieces: Option<String>,
    #[arg(long, value_name = "2|3")]
    pub dim: Option<String>,
    #[arg(long, value_name = "normalised|world")]
    pub frame: Option<String>,
    /// At both ends, or at each, as in G2,G1
    #[arg(long, value_name = "G0|G1|G2|G3|free")]
    pub continuity: Option<String>,
    /// Gauss nodes on each piece [default: more, if the answer needs them]
    #[arg(long, value_name = "N")]
    pub nodes: Option<String>,
    /// Where those nodes lie: graded ones crowd towards the knots
    #[arg(long, value_name = "gauss|graded")]
    pub quadrature: Option<String>,
    /// The length, in chords, past which a curve has run away
    #[arg(long, value_name = "CHORDS", alias = "max_length")]
    pub max_length: Option<String>,
    /// A named constant; may be repeated
    #[arg(long, value_name = "NAME[=VALUE]")]
    pub param: Vec<String>,
    /// A named expression; may be repeated
    #[arg(long = "let", value_name = "NAME=EXPRESSION")]
    pub lets: Vec<String>,
    /// A function with no formula, or with one as in 'V(r) = 1/r'; may be repeated
    #[arg(long, value_name = "NAME[(ARGUMENTS)=FORMULA]")]
    pub function: Vec<String>,
    /// Replaces all the file's constraints; may be repeated, or `none`
    #[arg(long, value_name = "COMPARISON", allow_hyphen_values = true)]
    pub constraint: Vec<String>,
    /// Adds the constraint everywhere(abs(kappa) <= 1/R), and pieces if it needs them
    #[arg(long, value_name = "R", alias = "min_radius", value_parser = positive)]
    pub min_radius: Option<f64>,
    /// Adds the constraint length = S, and pieces if it needs them
    #[arg(long, value_name = "S", value_parser = positive)]
    pub length: Option<f64>,
    /// A closed curve, which joins no others
    #[arg(long, value_name = "true|false", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub closed: Option<String>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Curves")]
pub(super) struct Curves {
    /// The curve that ends at the gap: '(0,0) (1,4) ...', or a file
    #[arg(long, value_name = "POINTS|FILE", allow_hyphen_values = true)]
    pub left: Option<String>,
    /// The curve that starts at the gap
    #[arg(long, value_name = "POINTS|FILE", allow_hyphen_values = true)]
    pub right: Option<String>,
    /// Points that the curve meets in order: '(0,0) (2,1.5) ...', or a file
    #[arg(long, value_name = "POINTS|FILE", allow_hyphen_values = true)]
    pub through: Option<String>,
    /// A polyline to start from, which picks among minima
    #[arg(long, value_name = "POINTS|FILE", allow_hyphen_values = true)]
    pub start: Option<String>,
    /// A file with both curves: SVG, DXF, JSON or CSV
    #[arg(long = "curves", value_name = "FILE", conflicts_with_all = ["left", "right"])]
    pub file: Option<PathBuf>,
    /// Which two curves, by the numbers or names that `list` shows
    #[arg(long, value_name = "A,B")]
    pub pick: Option<String>,
    /// Which ends to join: nearest, or start or end for each curve [default: nearest for --curves, else end,start]
    #[arg(long, value_name = "A,B")]
    pub ends: Option<String>,
    /// The columns of a table that are x, y and perhaps z, by name or by number from 1
    #[arg(long, value_name = "X,Y[,Z]", value_parser = column_list, default_value = "", hide_default_value = true)]
    pub columns: ColumnList,
    /// Take lists of points and polylines as noisy samples, and fit them with the gap
    #[arg(long)]
    pub fit: bool,
    #[arg(long, value_name = "LIST", alias = "left_knots", allow_hyphen_values = true)]
    pub left_knots: Option<String>,
    #[arg(long, value_name = "LIST", alias = "right_knots", allow_hyphen_values = true)]
    pub right_knots: Option<String>,
    #[arg(long, value_name = "N", alias = "left_degree")]
    pub left_degree: Option<String>,
    #[arg(long, value_name = "N", alias = "right_degree")]
    pub right_degree: Option<String>,
    #[arg(long, value_name = "LIST", alias = "left_weights")]
    pub left_weights: Option<String>,
    #[arg(long, value_name = "LIST", alias = "right_weights")]
    pub right_weights: Option<String>,
}

#[cfg(feature = "page")]
#[derive(Args)]
pub(super) struct ServeArgs {
    /// A .lag file or a built-in name to start with
    #[arg(default_value = "fair")]
    pub source: PathBuf,
    /// The port on 127.0.0.1; 0 picks a free one [default: 8427, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// Only print the address, and do not start a browser
    #[arg(long)]
    pub no_open: bool,
}
