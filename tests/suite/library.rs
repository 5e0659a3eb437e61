//! The library does what the command line does, byte for byte, and can be watched and cancelled.

use std::time::Duration;

use varicurve::{
    AlgebraSystem, BatchOptions, CodeLanguage, Curve, CurveArray, CurveFile, CurveFiles, DeriveOptions, ErrorKind,
    Form, HealOptions, JoinedEnds, LatexOptions, MendKind, Monitor, OutputFormat, ParameterSweep, PlotOptions, Problem,
    SmoothOptions, SolveOptions, Solver, Status, Tip, WriteOptions,
};

use crate::common::*;

fn example(name: &str) -> String {
    format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn file(name: &str) -> CurveFile {
    CurveFile::read(example(name)).unwrap()
}

/// What a command prints, and the files `a.dxf` and `a.svg` that it writes.
fn products(args: &[&str]) -> [String; 3] {
    let folder = Folder::new();
    let run = folder.run(&[args, &["--json", "-o", "a.dxf", "--plot", "a.svg"]].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    [run.out.trim_end().into(), folder.read("a.dxf"), folder.read("a.svg")]
}

fn text(written: Result<varicurve::Written, varicurve::Error>) -> String {
    String::from_utf8(written.unwrap().bytes).unwrap()
}

#[test]
fn a_gap_is_filled_within_a_drawing() {
    let mut problem = built_in("fair", &[]);
    let mut files = CurveFiles::default();
    files.both = Some(file("part.dxf"));
    problem.load(files).unwrap();
    let mut keep = WriteOptions::default();
    keep.keep = true;
    let outcome = solved(&problem);
    let ours = [outcome.to_json(), text(outcome.write(OutputFormat::Dxf, &keep)), outcome.plot().unwrap()];
    assert_eq!(ours, products(&["solve", &example("part.dxf"), "--keep"]));

    // Other curves have nothing to do with that drawing.
    let [left, right] = problem.curves().unwrap().map(Option::unwrap);
    assert!(problem.can_keep(OutputFormat::Dxf, &keep).unwrap());
    problem.set_curves(left, right);
    assert_eq!(solved(&problem).write(OutputFormat::Dxf, &keep).unwrap_err().kind(), ErrorKind::Value);
}

#[test]
fn samples_are_fitted_and_ends_are_chosen() {
    let mut problem = built_in("fair", &[]);
    let mut files = CurveFiles::default();
    files.left = Some(file("right.csv"));
    files.right = Some(file("left.csv"));
    files.ends = Some(JoinedEnds::Given(Tip::Start, Tip::End));
    files.fit = true;
    problem.load(files).unwrap();
    let [json, ..] = products(&["solve", &example("right.csv"), &example("left.csv"), "--ends", "start,end", "--fit"]);
    assert_eq!(solved(&problem).to_json(), json);
}

#[test]
fn a_drawing_is_healed() {
    let healing = file("drawing.dxf").heal(&HealOptions::default()).unwrap();
    let ours = [healing.to_json(), text(healing.write(OutputFormat::Dxf, &Default::default())), healing.plot()];
    assert_eq!(ours, products(&["heal", &example("drawing.dxf")]));
    assert!(healing.mends.iter().any(|mend| mend.kind == MendKind::Corner));
    assert!(healing.file().clone().heal(&HealOptions::default()).unwrap().mends.is_empty());
}

#[test]
fn samples_are_smoothed() {
    let mut options = SmoothOptions::within(0.8);
    options.closed = true;
    let smoothing = file("scan.csv").smooth(&options).unwrap();
    let written = text(smoothing.write(OutputFormat::Dxf, &Default::default()));
    let ours = [smoothing.outlines()[0].to_json(), written, smoothing.plot(&PlotOptions::default()).unwrap()];
    assert_eq!(ours, products(&["smooth", &example("scan.csv"), "--closed", "--tolerance", "0.8"]));
}

#[test]
fn equations_are_exported() {
    let problem = built_in("chain", &[]);
    let printed = |flags: &[&str]| run(&[&["derive", "chain"], flags].concat()).out;
    let mut options = DeriveOptions::default();
    options.steps = true;
    let derivation = problem.derive_with(Form::Invariants, &options).unwrap();
    assert_eq!(derivation.latex(&LatexOptions::default()), printed(&["--steps", "--format", "latex"]));
    assert!(!derivation.steps().is_empty() && derivation.script(AlgebraSystem::Sympy).is_err());
    let script = problem.derive(Form::Unknowns).unwrap().script(AlgebraSystem::Sympy).unwrap();
    assert_eq!(script, printed(&["--format", "sympy"]));
    assert_eq!(problem.code(CodeLanguage::C).unwrap(), printed(&["--format", "c"]));
}

#[test]
fn a_sweep_gives_cables_of_each_length() {
    let problem = built_in("catenary", &[]);
    assert!(problem.params().unwrap().iter().any(|param| param.name == "total" && param.value.is_some()));
    let (sweep, options) = (ParameterSweep::new("total", 2.5, 3.5, 3).unwrap(), SolveOptions::default());
    let steps: Vec<_> = problem.sweep(&sweep, &options).unwrap().collect();
    assert_eq!(steps.iter().map(|step| step.value).collect::<Vec<_>>(), [2.5, 3.0, 3.5]);
    for step in &steps {
        assert!((step.outcome.as_ref().unwrap().solution().unwrap().length() - step.value).abs() < 1e-6);
    }
    assert_eq!(sweep.plot(&steps, &PlotOptions::default()).unwrap().matches("class=\"member\"").count(), 3);
}

#[test]
fn lines_and_arrays_give_the_answers_of_solve() {
    let solver = Solver::new(&built_in("chain", &[])).unwrap();
    let lefts = [[[-1.0, -1.0], [0.0, 0.0]], [[0.0, 1.0], [7.0, 0.0]], [[-1.0, 0.3], [0.0, 0.1]]];
    let right = [[7.0, 0.0], [8.0, 0.5]];
    let alone = |k: usize| solver.solve(Curve::new(&lefts[k]).unwrap(), Curve::new(&right).unwrap()).unwrap();
    let rights = [right; 3];
    let [left_array, right_array] =
        [&lefts, &rights].map(|own| CurveArray::new(own.as_flattened().as_flattened(), 2, 2));
    let fills = solver.solve_arrays(left_array.unwrap(), right_array.unwrap(), Some(2)).unwrap();
    assert_eq!(fills.statuses, [Some(Status::Solved), None, Some(Status::Solved)]);
    let rows: Vec<&[f64]> = fills.control_points.chunks(2 * fills.points).collect();
    assert!(rows[1].iter().all(|x| x.is_nan()));
    assert!(alone(2).solution().unwrap().curve().control_points().flatten().eq(rows[2]));

    let line = serde_json::json!({ "left": lefts[0], "right": right }).to_string();
    let mut output = Vec::new();
    let counts = solver.solve_lines("gaps", &mut line.as_bytes(), &mut output, &BatchOptions::default()).unwrap();
    assert_eq!(counts.solved, 1);
    assert_eq!(String::from_utf8(output).unwrap(), format!("{{\"id\":null,{}\n", &alone(0).to_json()[1..]));
}

#[test]
fn a_batch_has_the_bits_of_solve_whatever_the_shape_of_its_hessian() {
    let lagrangians = [
        "sum(i, norm2(I_<i,1>)^2)",
        "sum(i, norm2(I_<i,2>) + exp(norm(I_<i,1>)))",
        "sum(i, norm2(I_<i,3>) + norm2(I_<i,1>)^2)",
        "sum(i, norm2(I_<i,2>)) * sum(i, norm2(I_<i,1>))",
        "prod(i, 1 + norm2(I_<i,2>))",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    for (l, dimension) in lagrangians.into_iter().flat_map(|l| [(l, 2), (l, 3)]) {
        let solver = Solver::new(&Problem::parse(&format!("L = {l}\npieces = 5")).unwrap()).unwrap();
        let mut side = |from: f64| {
            let points = [from, from + 1.0].map(|x| [x, random.f64() - 0.5, random.f64() - 0.5]);
            Curve::new(&points.each_ref().map(|point| &point[..dimension])).unwrap()
        };
        let gaps: Vec<_> = (0..11).map(|_| (side(-1.0), side(7.0))).collect();
        for (outcome, (left, right)) in solver.solve_many(gaps.clone()).into_iter().zip(gaps) {
            let alone = solver.solve(left, right).unwrap();
            assert_eq!(alone.status(), Status::Solved, "{l}");
            assert_eq!(outcome.unwrap().to_json(), alone.to_json(), "{l}");
        }
    }
}

#[test]
fn the_padding_of_a_band_does_not_count_against_the_limit_on_its_entries() {
    let problem = Problem::parse("L = sum(i, norm2(I_<i,1>)^2)\ndim = 3\npieces = 299000").unwrap();
    assert_eq!(Solver::new(&problem).err().map(|error| error.to_string()), None);
}

#[test]
fn options_that_the_flags_would_refuse_are_errors() {
    let outcome = solved(&built_in("example-1", &[]));
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        let mut writing = WriteOptions::default();
        writing.tolerance = Some(bad);
        let mut healing = HealOptions::default();
        healing.snap = Some(bad);
        assert!(outcome.write(OutputFormat::Dxf, &writing).is_err() && file("leaf.svg").heal(&healing).is_err());
        assert!(file("scan.csv").smooth(&SmoothOptions::within(bad)).is_err());
        assert!(built_in("fair", &[]).limit_radius(bad).is_err());
    }
    for (samples, digits) in [(0, 0), (1, usize::MAX)] {
        let mut writing = WriteOptions::default();
        writing.samples = Some(samples);
        let mut solving = SolveOptions::default();
        solving.digits = Some(digits);
        assert!(outcome.write(OutputFormat::Csv, &writing).is_err());
        assert!(built_in("example-1", &[]).solve_with(&solving).is_err());
    }
    assert!(CurveArray::new(&[0.0, f64::NAN], 1, 2).is_err() && CurveArray::new(&[0.0; 6], 2, 2).is_err());
    assert!(CurveArray::new(&[], 0, 2).is_err() && ParameterSweep::new("w", 0.0, f64::NAN, 3).is_err());
}

#[test]
fn an_error_has_its_place() {
    let text = "# α and β\n\n\n\n\n\n\n\n\nlet ω = 2\nL = ω nrom(I_<1,2>)";
    let error = Problem::parse_named("mine.lag", text).unwrap().check().unwrap_err();
    let place = error.place().unwrap();
    assert_eq!((place.source, &text[place.range.clone()], place.line, place.column), ("mine.lag", "nrom", 11, 7));
    assert!(error.render().contains("\n    ,-[mine.lag:11:7]\n 11 | L = ω nrom(I_<1,2>) \n    :       ^^^^\n"));
    assert!(Problem::built_in("nothing").unwrap_err().place().is_none());
}

/// Cancels work that has made a report, and would go on for minutes. Returns that report.
fn cancelled<T>(work: impl FnOnce() -> Result<T, varicurve::Error>) -> String {
    let monitor = Monitor::new();
    std::thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            while monitor.stage().is_none() && !monitor.is_cancelled() {
                std::thread::sleep(Duration::from_millis(1));
            }
            monitor.cancel();
        });
        let mut has_ended = false;
        let result = monitor.run(|| {
            let result = work();
            has_ended = true;
            result
        });
        monitor.cancel();
        watcher.join().unwrap();
        assert!(!has_ended && result.is_err_and(|error| error.kind() == ErrorKind::Cancelled));
    });
    monitor.stage().unwrap().name.into()
}

#[test]
fn work_is_cancelled_on_all_its_threads_and_leaves_the_solver_sound() {
    const GAPS: usize = 100_000;
    let mut problem = built_in("fair", &[]);
    problem.limit_radius(2.0).unwrap();
    let solver = Solver::new(&problem).unwrap();
    let (left, right) = ([[0.0, 0.0], [1.0, 1.0]], [[4.0, 1.0], [5.0, 0.0]]);
    let [lefts, rights] = [left, right].map(|own| own.as_flattened().repeat(GAPS));
    let arrays = || solver.solve_arrays(CurveArray::new(&lefts, 2, 2)?, CurveArray::new(&rights, 2, 2)?, None);
    assert_eq!(cancelled(arrays), "gaps");

    let lines = format!("{}\n", serde_json::json!({ "left": left, "right": right })).repeat(GAPS);
    let mut output = Vec::new();
    assert_eq!(
        cancelled(|| solver.solve_lines("gaps", &mut lines.as_bytes(), &mut output, &Default::default())),
        "gaps"
    );
    assert!(output.ends_with(b"}\n"));

    let (sweep, options) = (ParameterSweep::new("total", 2.1, 4.0, 10_000).unwrap(), SolveOptions::default());
    assert_eq!(cancelled(|| Ok(built_in("catenary", &[]).sweep(&sweep, &options)?.collect::<Vec<_>>())), "values");

    problem.set_curves(Curve::new(&left).unwrap(), Curve::new(&right).unwrap());
    let again = solver.solve(Curve::new(&left).unwrap(), Curve::new(&right).unwrap()).unwrap();
    assert_eq!(again.to_json(), solved(&problem).to_json());
}
