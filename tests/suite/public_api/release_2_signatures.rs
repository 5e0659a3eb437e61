//! The functions that release 2 added. Only the compiler checks this file.

#![expect(dead_code, reason = "the wrappers are compiled, and need not be called")]

use std::ffi::OsString;
use std::io::{Read, Write};
use std::path::Path;

use varicurve::{
    AlgebraSystem, BatchCounts, BatchOptions, BuiltIn, Check, CodeLanguage, ConstraintReport, Curve, CurveArray,
    CurveFile, CurveFiles, Derivation, DeriveOptions, Equation, Error, ErrorPlace, FairFigures, FileCurve, Fills, Form,
    HealOptions, Healing, LatexOptions, MendKind, Monitor, OpenEnd, Outcome, OutputFormat, Param, ParameterSweep,
    PlotOptions, Problem, Root, SmoothOptions, Smoothed, Smoothing, SolveOptions, Solver, Stage, SweepStep,
    WriteOptions, Written,
};

type Fallible<T> = Result<T, Error>;
type Sides<T> = [Option<T>; 2];
type Writer<T> = fn(&T, OutputFormat, &WriteOptions) -> Fallible<Written>;

const _: () = {
    let _: fn(Vec<OsString>) -> u8 = varicurve::run_command_line_with;

    let _: fn(&str, &str) -> Fallible<Problem> = Problem::parse_named;
    let _: fn(&mut Problem, &str, &str) -> Fallible<()> = Problem::set_named;
    let _: fn(&mut Problem, &str, f64) -> Fallible<()> = Problem::set_param;
    let _: fn(&mut Problem, CurveFiles) -> Fallible<()> = Problem::load;
    let _: fn(&mut Problem) = Problem::clear_constraints;
    let _: fn(&mut Problem, f64) -> Fallible<()> = Problem::limit_radius;
    let _: fn(&mut Problem, f64) -> Fallible<()> = Problem::fix_length;
    let _: fn(&mut Problem) = Problem::allow_more_pieces;
    let _: fn(&mut Problem) -> Fallible<()> = Problem::prefer_line;
    let _: fn(&Problem) -> Fallible<Vec<Param>> = Problem::params;
    let _: fn(&Problem) -> Fallible<Sides<Curve>> = Problem::curves;
    let _: fn(&Problem) -> &[String] = Problem::notes;
    let _: fn(&Problem, OutputFormat, &WriteOptions) -> Fallible<bool> = Problem::can_keep;
    let _: fn(&Problem, Form, &DeriveOptions) -> Fallible<Derivation> = Problem::derive_with;
    let _: fn(&Problem, CodeLanguage) -> Fallible<String> = Problem::code;

    let _: fn(&mut Solver, &str, f64) -> Fallible<()> = Solver::set_param;
    let _: fn(&Solver, CurveArray, CurveArray, Option<usize>) -> Fallible<Fills> = Solver::solve_arrays;

    let _: fn(&Curve, f64) -> [f64; 3] = Curve::curvature_at;
    let _: fn(&Curve, f64) -> [f64; 3] = Curve::velocity_at;

    let _: fn(&Derivation) -> Vec<Equation> = Derivation::general;
    let _: fn(&Derivation) -> Vec<Equation> = Derivation::steps;
    let _: fn(&Derivation) -> Vec<Equation> = Derivation::conserved;
    let _: fn(&Derivation) -> String = Derivation::to_json;
    let _: fn(&Derivation, &LatexOptions) -> String = Derivation::latex;
    let _: fn(&Derivation, AlgebraSystem) -> Fallible<String> = Derivation::script;

    let _: fn(&Check) -> String = Check::to_json;

    let _: fn(&Outcome) -> Sides<&Curve> = Outcome::neighbours;
    let _: fn(&Outcome, &PlotOptions) -> Option<String> = Outcome::plot_with;
    let _: Writer<Outcome> = Outcome::write;
    let _: fn(&Root<'static>) -> Option<f64> = Root::quadrature_error;

    let _: fn(&str, f64, f64, usize) -> Fallible<ParameterSweep> = ParameterSweep::new;
    let _: fn(&str) -> Fallible<ParameterSweep> = str::parse;
    let _: fn(&ParameterSweep) -> &str = ParameterSweep::name;
    let _: fn(&ParameterSweep, &[SweepStep], &PlotOptions) -> Option<String> = ParameterSweep::plot;

    let _: fn(&str, Vec<u8>) -> Fallible<CurveFile> = CurveFile::from_bytes;
    let _: fn(&CurveFile) -> &[String] = CurveFile::notes;
    let _: Writer<CurveFile> = CurveFile::write;
    let _: fn(CurveFile, &HealOptions) -> Fallible<Healing> = CurveFile::heal;
    let _: fn(&CurveFile, &SmoothOptions) -> Fallible<Smoothing> = CurveFile::smooth;

    let _: fn(&Healing) -> &CurveFile = Healing::file;
    let _: fn(&Healing) -> String = Healing::plot;
    let _: fn(&Healing) -> String = Healing::summary;
    let _: fn(&Healing) -> String = Healing::to_json;
    let _: Writer<Healing> = Healing::write;
    let _: fn(MendKind) -> &'static str = MendKind::name;
    let _: fn(&OpenEnd) -> [f64; 3] = OpenEnd::point;
    let _: fn(&OpenEnd) -> String = OpenEnd::reason;

    let _: fn(f64) -> SmoothOptions = SmoothOptions::within;
    let _: fn(&Smoothing) -> &[Smoothed] = Smoothing::outlines;
    let _: fn(&Smoothing) -> bool = Smoothing::is_solved;
    let _: fn(&Smoothing) -> &[String] = Smoothing::notes;
    let _: fn(&Smoothing, &PlotOptions) -> Option<String> = Smoothing::plot;
    let _: Writer<Smoothing> = Smoothing::write;
    let _: fn(&Smoothed) -> Option<&Curve> = Smoothed::curve;
    let _: fn(&Smoothed) -> Option<FairFigures> = Smoothed::figures;
    let _: fn(&Smoothed) -> &[String] = Smoothed::notes;
    let _: fn(&Smoothed) -> String = Smoothed::to_json;

    let _: fn() -> Monitor = Monitor::new;
    let _: fn(&Monitor) = Monitor::cancel;
    let _: fn(&Monitor) -> bool = Monitor::is_cancelled;
    let _: fn(&Monitor) -> Option<Stage> = Monitor::stage;

    let _: fn(&Error) -> Option<ErrorPlace<'_>> = Error::place;
};

// These wrappers restate the bounds of what is generic, so that no bound on an argument can grow
// and none on a result can shrink.

fn read_problem(path: impl AsRef<Path>) -> Fallible<Problem> {
    Problem::read(path)
}

fn built_ins() -> impl Iterator<Item = BuiltIn> + Send + Sync + 'static {
    Problem::built_ins()
}

fn sweep<'a>(
    problem: &'a Problem,
    sweep: &'a ParameterSweep,
    options: &'a SolveOptions,
) -> Fallible<impl ExactSizeIterator<Item = SweepStep> + Send> {
    problem.sweep(sweep, options)
}

fn solve_many(solver: &Solver, gaps: impl IntoIterator<Item = (Curve, Curve)>) -> Vec<Fallible<Outcome>> {
    solver.solve_many(gaps)
}

fn solve_samples<P: AsRef<[f64]>>(solver: &Solver, left: &[P], right: &[P]) -> Fallible<Outcome> {
    solver.solve_samples::<P>(left, right)
}

fn solve_lines(
    solver: &Solver,
    name: &str,
    input: &mut dyn Read,
    output: &mut (dyn Write + Send),
    options: &BatchOptions,
) -> Fallible<BatchCounts> {
    solver.solve_lines(name, input, output, options)
}

fn curve_array(coordinates: &[f64], points: usize, dimension: usize) -> Fallible<CurveArray<'_>> {
    CurveArray::new(coordinates, points, dimension)
}

fn constraints_of_outcome(outcome: &Outcome) -> impl Iterator<Item = ConstraintReport<'_>> + Send + Sync {
    outcome.constraints()
}

/// The iterator borrows from the outcome, and not from the root.
fn constraints_of_root(root: Root<'_>) -> impl Iterator<Item = ConstraintReport<'_>> + Send + Sync {
    root.constraints()
}

fn read_curves(path: impl AsRef<Path>) -> Fallible<CurveFile> {
    CurveFile::read(path)
}

fn read_columns(path: impl AsRef<Path>, columns: &[String]) -> Fallible<CurveFile> {
    CurveFile::read_columns(path, columns)
}

fn from_points<P: AsRef<[f64]>>(name: &str, points: &[P]) -> Fallible<CurveFile> {
    CurveFile::from_points::<P>(name, points)
}

fn from_curves(name: &str, curves: impl IntoIterator<Item = Curve>) -> Fallible<CurveFile> {
    CurveFile::from_curves(name, curves)
}

fn curves(file: &CurveFile) -> impl ExactSizeIterator<Item = FileCurve<'_>> + Send + Sync {
    file.curves()
}

fn skipped(file: &CurveFile) -> impl Iterator<Item = (&str, usize)> + Send + Sync {
    file.skipped()
}

fn format_of(path: impl AsRef<Path>) -> Fallible<OutputFormat> {
    OutputFormat::of(path)
}

fn save(written: &Written, path: impl AsRef<Path>) -> Fallible<()> {
    written.save(path)
}

fn corners(smoothed: &Smoothed) -> impl Iterator<Item = [f64; 3]> + Send + Sync {
    smoothed.corners()
}

fn run<T>(monitor: &Monitor, work: impl FnOnce() -> Fallible<T>) -> Fallible<T> {
    monitor.run(work)
}
