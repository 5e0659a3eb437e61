//! What a program written against release 2 may rely on beyond the types: defaults, names, and the
//! meaning of arguments that have one type. The recordings of the command line pin the answers.

use varicurve::{
    BatchOptions, Curve, CurveArray, CurveFile, CurveFiles, DeriveOptions, DxfVersion, Error, ErrorKind, HealOptions,
    JoinedEnds, LatexOptions, MendKind, Monitor, OutputFormat, ParameterSweep, PlotOptions, Problem, SmoothOptions,
    SolveOptions, Solver, Status, Tip, WriteOptions,
};

/// For values that are known in closed form, and of the order of 1.
const ROUNDING: f64 = 1e-9;

/// The middle control point of a parabola over the unit chord is drawn to (1/2, h).
const ARCH: &str = "param h = 1
    L = (x_2 - 1/2)^2 + (y_2 - h)^2
    continuity = G0
    degree = 2
    left = (0,0)
    right = (1,0)";

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len());
    assert!(actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < ROUNDING), "{actual:?} is not {expected:?}");
}

#[test]
fn defaults() {
    let solve = SolveOptions::default();
    assert!(!solve.exact && !solve.advice);
    let derive = DeriveOptions::default();
    assert!(!derive.steps && !derive.conserved);
    let latex = LatexOptions::default();
    assert!(!latex.standalone && latex.width == 345);
    let plot = PlotOptions::default();
    assert!(plot.labels && plot.grid && plot.comb && plot.polygon && plot.legend && plot.title);
    let write = WriteOptions::default();
    assert!(write.rendering.is_none() && write.tolerance.is_none() && write.dxf_version.is_none());
    assert!(write.samples.is_none() && !write.with_neighbours && !write.keep);
    assert_eq!(DxfVersion::default(), DxfVersion::R2000);
    let batch = BatchOptions::default();
    assert!(batch.threads.is_none() && !batch.fit && batch.keys.is_empty() && batch.size.is_none());
    let heal = HealOptions::default();
    assert!(heal.snap.is_none() && heal.max_gap.is_none() && heal.layers.is_empty() && heal.problem.is_none());
    let smooth = SmoothOptions::within(0.5);
    assert!(smooth.tolerance == 0.5 && smooth.corner_angle == 40.0);
    assert!(!smooth.closed && !smooth.fix_ends && smooth.pick.is_empty());
}

#[test]
fn names() -> Result<(), Error> {
    assert_eq!(Status::Infeasible.name(), "infeasible");
    let kinds = [MendKind::Snap, MendKind::Line, MendKind::Corner, MendKind::Trim, MendKind::Curve];
    assert_eq!(kinds.map(MendKind::name), ["snap", "line", "corner", "trim", "curve"]);
    for (file, format) in [
        ("a.svg", OutputFormat::Svg),
        ("a.dxf", OutputFormat::Dxf),
        ("a.iges", OutputFormat::Iges),
        ("a.igs", OutputFormat::Iges),
        ("a.step", OutputFormat::Step),
        ("a.stp", OutputFormat::Step),
        ("a.json", OutputFormat::Json),
        ("a.csv", OutputFormat::Csv),
    ] {
        assert_eq!(OutputFormat::of(file)?, format);
    }
    assert!(Tip::Start < Tip::End);
    Ok(())
}

#[test]
fn the_derivatives_of_a_parabola() -> Result<(), Error> {
    let parabola = Curve::new(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    assert_close(&parabola.velocity_at(0.5), &[2.0, 0.0, 0.0]);
    assert_close(&parabola.curvature_at(0.5), &[0.0, -2.0, 0.0]);
    Ok(())
}

#[test]
fn parameters_and_sweeps() -> Result<(), Error> {
    let mut problem = Problem::parse(ARCH)?;
    problem.set_param("h", 0.25)?;
    let param = problem.params()?.remove(0);
    assert!(param.name == "h" && param.value == Some(0.25));

    let sweep = ParameterSweep::new("h", 1.0, 2.0, 3)?;
    let options = SolveOptions::default();
    let mut values = Vec::new();
    for step in problem.sweep(&sweep, &options)? {
        assert_close(&step.outcome?.solution().unwrap().curve().point_at(0.5), &[0.5, step.value / 2.0, 0.0]);
        values.push(step.value);
    }
    assert_eq!(values, [1.0, 1.5, 2.0]);
    Ok(())
}

#[test]
fn a_multiplier_is_the_slope_of_the_least_value() -> Result<(), Error> {
    let mut problem = Problem::parse(ARCH)?;
    problem.set("constraint y_2 <= 1/4")?;
    let outcome = problem.solve()?;
    let bound = outcome.constraints().next().unwrap();
    assert!(bound.text == "y_2 <= 1/4" && bound.is_active);
    assert_close(bound.multiplier, &[-1.5]);

    problem.clear_constraints();
    assert_eq!(problem.solve()?.constraints().count(), 0);
    Ok(())
}

#[test]
fn arrays_and_lines_of_gaps() -> Result<(), Error> {
    let mut solver = Solver::new(&Problem::parse(ARCH)?)?;
    solver.set_param("h", 0.5)?;
    let lefts = CurveArray::new(&[-1.0, 0.0, -0.5, 0.0, 0.0, 0.0], 3, 2)?;
    let rights = CurveArray::new(&[1.0, 0.0, 1.5, 0.0, 2.0, 0.0], 3, 2)?;
    let fills = solver.solve_arrays(lefts, rights, Some(1))?;
    assert_eq!(fills.statuses, [Some(Status::Solved)]);
    assert!(fills.degrees == [2] && fills.counts == [3] && fills.points == 3);
    assert_close(&fills.control_points, &[0.0, 0.0, 0.5, 0.5, 1.0, 0.0]);

    let lines = r#"{"id": 7, "left": [[-1,0],[0,0]], "right": [[1,0],[2,0]]}"#.to_owned() + "\nno gap\n";
    let mut options = BatchOptions::default();
    options.keys = vec!["status".into()];
    let mut output = Vec::new();
    let counts = solver.solve_lines("gaps", &mut lines.as_bytes(), &mut output, &options)?;
    assert_eq!([counts.solved, counts.refused, counts.bad], [1, 0, 1]);
    assert!(output.starts_with(br#"{"id":7,"status":"solved"}"#));
    Ok(())
}

#[test]
fn curves_from_a_file() -> Result<(), Error> {
    let svg = br#"<svg xmlns="http://www.w3.org/2000/svg"><path id="a" d="M0 0H-1"/><path id="b" d="M2 0H1"/></svg>"#;
    let file = CurveFile::from_bytes("two.svg", svg.to_vec())?;
    assert_eq!(file.curves().map(|curve| curve.name).collect::<Vec<_>>(), ["a", "b"]);

    let mut files = CurveFiles::default();
    files.both = Some(file);
    files.pick = Some(["a".into(), "b".into()]);
    files.ends = Some(JoinedEnds::Given(Tip::Start, Tip::End));
    let mut problem = Problem::parse(ARCH)?;
    problem.load(files)?;
    let outcome = problem.solve()?;
    let [left, right] = outcome.neighbours().map(Option::unwrap);
    assert_close(&left.point_at(*left.domain().end()), &[0.0, 0.0, 0.0]);
    assert_close(&right.point_at(*right.domain().start()), &[1.0, 0.0, 0.0]);

    let written = outcome.write(OutputFormat::Json, &WriteOptions::default())?;
    let read_back = CurveFile::from_bytes("gap.json", written.bytes)?;
    assert_close(&read_back.curves().next().unwrap().curve.point_at(0.5), &[0.5, 0.5, 0.0]);
    Ok(())
}

#[test]
fn an_error_has_its_place() {
    let error = Problem::parse_named("mine.lag", "pieces = 2\nL = x_2 + )").unwrap_err();
    let place = error.place().unwrap();
    assert_eq!(place.source, "mine.lag");
    assert_eq!([place.line, place.column], [2, 11]);
    assert_eq!(&place.text[place.range], ")");
}

#[test]
fn a_cancelled_monitor_gives_no_answer() -> Result<(), Error> {
    let problem = Problem::parse(ARCH)?;
    let monitor = Monitor::new();
    assert_eq!(monitor.run(|| problem.solve())?.status(), Status::Solved);
    monitor.clone().cancel();
    assert!(monitor.is_cancelled());
    assert_eq!(monitor.run(|| problem.solve()).unwrap_err().kind(), ErrorKind::Cancelled);
    Ok(())
}
