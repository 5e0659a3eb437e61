//! A program written against release 1 that uses the whole of its public API.

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;

use varicurve::{
    Check, Curve, Derivation, Equation, Error, ErrorKind, Form, Kind, Outcome, Problem, Root, SolveOptions, Solver,
    Status, Verdict,
};

/// For values that are known in closed form, and of the order of 1.
const ROUNDING: f64 = 1e-12;

/// Example 1 of the paper.
const EXAMPLE: &str = "L = I_<1,2> . I_<2,2>
    scheme = paper
    left  = (0,0) (1,4) (2,1) (4,3)
    right = (7,2) (8,3) (9,1) (10,2)";

/// A parabolic arch over the unit chord, whose one unknown is the height y_2 of its middle control point.
fn arch(lagrangian: &str) -> Result<Problem, Error> {
    Problem::parse(&format!(
        "L = {lagrangian}\ncontinuity = G0\ndegree = 2\nconstraint x_2 = 1/2\nleft = (0,0)\nright = (1,0)"
    ))
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len());
    assert!(actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < ROUNDING), "{actual:?} is not {expected:?}");
}

/// The signatures and traits, which only the compiler checks.
const _: () = {
    const fn shareable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    const fn data<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    const fn label<T: Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    const fn copy<T: Copy>() {}
    const fn default<T: Default>() {}
    const fn display<T: Display>() {}
    const fn serialize<T: serde::Serialize>() {}
    const fn error<T: std::error::Error + 'static>() {}

    shareable::<Solver>();
    data::<Check>();
    data::<Curve>();
    data::<Derivation>();
    data::<Equation>();
    data::<Error>();
    data::<Outcome>();
    data::<Problem>();
    data::<Root<'static>>();
    data::<SolveOptions>();
    label::<ErrorKind>();
    label::<Form>();
    label::<Kind>();
    label::<Status>();
    label::<Verdict>();
    copy::<Root<'static>>();
    default::<Form>();
    default::<Problem>();
    default::<SolveOptions>();
    display::<Check>();
    display::<Derivation>();
    display::<Error>();
    display::<Outcome>();
    serialize::<Equation>();
    error::<Error>();

    type Fallible<T> = Result<T, Error>;
    type Gaps = Vec<(Curve, Curve)>;
    type Points = [Vec<f64>];
    type Weights<'a> = Option<&'a [f64]>;

    let _: fn() -> ExitCode = varicurve::run_command_line;

    let _: fn(&str) -> Fallible<Problem> = Problem::parse;
    let _: fn(&str) -> Fallible<Problem> = Problem::built_in;
    let _: fn(&mut Problem, &str) -> Fallible<()> = Problem::set;
    let _: fn(&mut Problem, Curve, Curve) = Problem::set_curves;
    let _: fn(&Problem, Form) -> Fallible<Derivation> = Problem::derive;
    let _: fn(&Problem) -> Fallible<Check> = Problem::check;
    let _: fn(&Problem) -> Fallible<Outcome> = Problem::solve;
    let _: fn(&Problem, &SolveOptions) -> Fallible<Outcome> = Problem::solve_with;

    let _: fn(&Problem) -> Fallible<Solver> = Solver::new;
    let _: fn(&Solver, Curve, Curve) -> Fallible<Outcome> = Solver::solve;
    let _: fn(&Solver, Gaps) -> Vec<Fallible<Outcome>> = Solver::solve_many;

    let _: fn(&[[f64; 2]]) -> Fallible<Curve> = Curve::new::<[f64; 2]>;
    let _: fn(&Points, &[f64], Weights) -> Fallible<Curve> = Curve::with_knots::<Vec<f64>>;
    let _: fn(&Curve) -> usize = Curve::dimension;
    let _: fn(&Curve) -> usize = Curve::degree;
    let _: fn(&Curve) -> &[f64] = Curve::knots;
    let _: fn(&Curve) -> Weights = Curve::weights;
    let _: fn(&Curve) -> RangeInclusive<f64> = Curve::domain;
    let _: fn(&Curve, f64) -> [f64; 3] = Curve::point_at;

    let _: fn(&Derivation) -> Vec<String> = Derivation::unknowns;
    let _: fn(&Derivation) -> Vec<Equation> = Derivation::equations;
    let _: fn(&Derivation) -> Vec<Equation> = Derivation::definitions;
    let _ = [Form::Compact, Form::Smooth];

    let _: fn(&Outcome) -> Status = Outcome::status;
    let _: fn(&Outcome) -> Option<Root<'_>> = Outcome::solution;
    let _: fn(&Outcome) -> bool = Outcome::is_complete;
    let _: fn(&Outcome) -> &[String] = Outcome::notes;
    let _: fn(&Outcome) -> Option<String> = Outcome::plot;
    let _: fn(&Outcome) -> String = Outcome::to_json;

    let _: fn(&Root<'static>) -> &'static Curve = Root::curve;
    let _: fn(&Root<'static>) -> Kind = Root::kind;
    let _: fn(&Root<'static>) -> f64 = Root::residual;
    let _: fn(&Root<'static>) -> f64 = Root::value;
    let _: fn(&Root<'static>) -> f64 = Root::length;
    let _: fn(&Root<'static>) -> f64 = Root::peak_curvature;
    let _: fn(&Root<'static>) -> usize = Root::inflections;
    let _: fn(&Root<'static>) -> bool = Root::is_smooth;
    let _: fn(&Root<'static>) -> bool = Root::is_certified;

    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> Option<&str> = Error::hint;
    let _: fn(&Error) -> String = Error::render;

    let _: fn(Kind) -> &'static str = Kind::name;
    let _: fn(Status) -> &'static str = Status::name;
    let _: fn(Verdict) -> &'static str = Verdict::name;
};

// An `impl Trait` has no name to spell out, so these wrappers restate its bounds. Those that take a
// root by value also show that the iterator borrows from the outcome, and not from the root.

fn control_points(curve: &Curve) -> impl ExactSizeIterator<Item = &[f64]> + Clone + Send + Sync {
    curve.control_points()
}

fn roots(outcome: &Outcome) -> impl Iterator<Item = Root<'_>> + Send + Sync {
    outcome.roots()
}

fn digits(outcome: &Outcome) -> impl Iterator<Item = (&str, &str)> + Clone + Send + Sync {
    outcome.digits()
}

fn unknowns(root: Root<'_>) -> impl Iterator<Item = (&str, f64)> + Clone + Send + Sync {
    root.unknowns()
}

fn reflected(root: Root<'_>) -> impl Iterator<Item = &str> + Clone + Send + Sync {
    root.reflected()
}

#[test]
fn curves() -> Result<(), Error> {
    let parabola = Curve::new(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    assert_eq!(parabola.dimension(), 2);
    assert_eq!(parabola.degree(), 2);
    assert_eq!(parabola.knots(), [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    assert_eq!(parabola.weights(), None);
    assert_eq!(parabola.domain(), 0.0..=1.0);
    assert_eq!(control_points(&parabola).collect::<Vec<_>>(), [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]]);
    assert_close(&parabola.point_at(0.5), &[1.0, 1.0, 0.0]);
    assert_close(&parabola.point_at(9.0), &[2.0, 0.0, 0.0]);

    let diagonal = 0.5f64.sqrt();
    let points = [vec![1.0, 0.0, 5.0], vec![1.0, 1.0, 5.0], vec![0.0, 1.0, 5.0]];
    let weights = [1.0, diagonal, 1.0];
    let quarter_circle = Curve::with_knots(&points, &[2.0, 2.0, 2.0, 4.0, 4.0, 4.0], Some(&weights))?;
    assert_eq!(quarter_circle.dimension(), 3);
    assert_eq!(quarter_circle.weights(), Some(&weights[..]));
    assert_eq!(quarter_circle.domain(), 2.0..=4.0);
    assert_close(&quarter_circle.point_at(3.0), &[diagonal, diagonal, 5.0]);
    Ok(())
}

#[test]
fn derivations() -> Result<(), Error> {
    let mut problem = Problem::default();
    problem.set("L = I_<1,2> . I_<2,2>")?;
    assert_eq!(Form::default(), Form::Invariants);
    let derivation = problem.derive(Form::Invariants)?;
    assert_eq!(derivation.unknowns(), ["alpha", "beta"]);
    assert!(derivation.to_string().contains("E_2 = I_<1,2> - 2*I_<2,2>\n"));

    let equation = derivation.equations().remove(0);
    let fields: [&String; 3] = [&equation.name, &equation.text, &equation.latex];
    assert_eq!(fields, ["E_2", "I_<1,2> - 2*I_<2,2>", "I_{1,2} - 2 I_{2,2}"]);
    let serialized = serde_json::to_value(&equation).unwrap();
    assert_eq!(["name", "text", "latex"].map(|key| &serialized[key]), fields);

    let names = |form| -> Result<Vec<String>, Error> {
        Ok(problem.derive(form)?.equations().into_iter().map(|equation| equation.name).collect())
    };
    assert_eq!(names(Form::Points)?, ["E_2.x", "E_2.y", "E_3.x", "E_3.y"]);
    assert_eq!(names(Form::Unknowns)?, ["E_alpha", "E_beta"]);
    Ok(())
}

#[test]
fn checks() -> Result<(), Error> {
    let check = Problem::parse(EXAMPLE)?.check()?;
    let counts: [usize; 3] = [check.equations, check.unknowns, check.rank];
    let verdict: Verdict = check.verdict;
    let invariant: bool = check.invariant;
    let lists: [&Vec<String>; 6] =
        [&check.zero, &check.dependent, &check.impossible, &check.surplus, &check.free, &check.remedies];
    assert_eq!(counts, [2, 2, 2]);
    assert_eq!(verdict, Verdict::Determined);
    assert!(invariant);
    assert!(lists.iter().all(|list| list.is_empty()));
    assert!(check.to_string().starts_with("verdict         determined\n"));

    let loose = Problem::parse("L = norm2(I_<1,1>)")?.check()?;
    assert_eq!(loose.verdict, Verdict::Underdetermined);
    assert_eq!(loose.zero, ["E_beta"]);
    assert_eq!(loose.free, ["beta"]);

    let tight = Problem::parse("L = sum(i, norm2(I_<i,1>)^2)\nscheme = paper")?.check()?;
    assert_eq!(tight.verdict, Verdict::Overdetermined);
    assert_eq!(tight.surplus, ["E_<3,1>"]);

    let sloping = arch("y_2")?.check()?;
    assert_eq!(sloping.verdict, Verdict::Inconsistent);
    assert_eq!(sloping.impossible, ["E_2.y"]);
    assert!(!sloping.invariant);
    Ok(())
}

#[test]
fn a_solution_and_its_reports() -> Result<(), Error> {
    let outcome = Problem::parse(EXAMPLE)?.solve()?;
    assert_eq!(outcome.status(), Status::Solved);
    assert_eq!(roots(&outcome).count(), 0);
    assert_eq!(digits(&outcome).count(), 0);
    assert!(!outcome.is_complete());

    let root = outcome.solution().unwrap();
    let (names, values): (Vec<&str>, Vec<f64>) = unknowns(root).unzip();
    assert_eq!(names, ["alpha", "beta"]);
    assert_close(&values, &[1.25, -2.0]);
    assert_eq!(reflected(root).collect::<Vec<_>>(), ["beta"]);
    assert_close(&control_points(root.curve()).collect::<Vec<_>>().concat(), &[4.0, 3.0, 6.5, 5.5, 5.0, 0.0, 7.0, 2.0]);
    assert_eq!(root.kind(), Kind::NotStationary);
    // The second differences are (-4, -8) and (3.5, 7.5).
    assert_close(&[root.value(), root.residual()], &[-74.0, 0.0]);
    assert_eq!(root.inflections(), 1);
    assert!(root.is_smooth());
    assert!(!root.is_certified());

    let json: serde_json::Value = serde_json::from_str(&outcome.to_json()).unwrap();
    assert_eq!(json["value"], root.value());
    assert!(outcome.to_string().starts_with("status          solved\n"));
    let plot = outcome.plot().unwrap();
    assert!(roxmltree::Document::parse(&plot).unwrap().root_element().has_tag_name("svg"));
    Ok(())
}

#[test]
fn the_measures_of_a_parabola() -> Result<(), Error> {
    /// Length and peak curvature come from samples of the curve.
    const SAMPLING: f64 = 1e-6;

    // The curve is y = x (1 - x).
    let outcome = arch("(y_2 - 1/2)^2")?.solve()?;
    let root = outcome.solution().unwrap();
    assert!((root.length() - (2f64.sqrt() + 1f64.asinh()) / 2.0).abs() < SAMPLING, "{}", root.length());
    assert!((root.peak_curvature() - 2.0).abs() < SAMPLING, "{}", root.peak_curvature());
    Ok(())
}

#[test]
fn options() -> Result<(), Error> {
    let mut options = SolveOptions::default();
    let all: bool = options.all;
    let numbers: [Option<usize>; 2] = [options.root, options.digits];
    assert!(!all && numbers == [None, None]);

    // The slope of L is (y + 1)(y - 1/3)(y - 2).
    let problem = arch("y_2^4/4 - 4 y_2^3/9 - 5 y_2^2/6 + 2 y_2/3")?;
    options.all = true;
    let outcome = problem.solve_with(&options)?;
    let heights: Vec<f64> = roots(&outcome).flat_map(unknowns).map(|(_, height)| height).collect();
    assert_close(&heights, &[-1.0, 2.0, 1.0 / 3.0]);
    assert_eq!(
        roots(&outcome).map(|root| root.kind()).collect::<Vec<_>>(),
        [Kind::Minimum, Kind::Minimum, Kind::Maximum]
    );
    assert!(outcome.is_complete() && roots(&outcome).all(|root| root.is_certified()));

    options.root = Some(3);
    options.digits = Some(25);
    let outcome = problem.solve_with(&options)?;
    assert_eq!(digits(&outcome).collect::<Vec<_>>(), [("y_2", "0.3333333333333333333333333")]);
    Ok(())
}

#[test]
fn a_refusal_is_an_outcome_with_a_note() -> Result<(), Error> {
    for (lagrangian, status) in
        [("y_2", Status::Inconsistent), ("y_2^3 + y_2", Status::NoRoot), ("(y_2 - 5000)^2", Status::Runaway)]
    {
        let outcome = arch(lagrangian)?.solve()?;
        assert_eq!(outcome.status(), status);
        assert!(outcome.solution().is_none() && outcome.plot().is_none());
        assert!(!outcome.notes().is_empty());
    }
    Ok(())
}

#[test]
fn one_solver_serves_many_gaps_and_threads() -> Result<(), Error> {
    let mut problem = Problem::built_in("fair")?;
    let solver = Solver::new(&problem)?;
    let left = Curve::new(&[[0.0, 0.0], [1.0, 1.0], [2.0, 1.5]])?;
    let right = Curve::new(&[[6.0, 1.5], [7.0, 1.0], [8.0, 0.0]])?;
    let touching = Curve::new(&[[2.0, 1.5], [3.0, 1.0]])?;

    let alone = std::thread::scope(|scope| scope.spawn(|| solver.solve(left.clone(), right.clone())).join().unwrap())?;
    let [x, y, _] = alone.solution().unwrap().curve().point_at(0.5);
    assert!((x - 4.0).abs() < 1e-9 && y > 1.5, "the gap is symmetric about x = 4");

    let many = solver.solve_many([right.clone(), touching].into_iter().map(|right| (left.clone(), right)));
    assert_eq!(many.len(), 2);
    assert_eq!(many[0].clone()?.to_json(), alone.to_json());
    assert_eq!(many[1].as_ref().unwrap_err().kind(), ErrorKind::Curve);

    problem.set_curves(left, right);
    assert_eq!(problem.solve()?.to_json(), alone.to_json());
    Ok(())
}

#[test]
fn errors() {
    let kind = |text: &str| Problem::parse(text).and_then(|problem| problem.check()).unwrap_err().kind();
    assert_eq!(kind("L = (1 +"), ErrorKind::Syntax);
    assert_eq!(kind("L = nrom(I_<1,2>)"), ErrorKind::Name);
    assert_eq!(kind("L = I_<1,2>"), ErrorKind::Type);
    assert_eq!(kind("L = x_2\npieces = 0"), ErrorKind::Value);
    assert_eq!(kind("L = x_2^100000"), ErrorKind::Limit);
    assert_eq!(Curve::with_knots(&[[0.0, 0.0], [1.0, 1.0]], &[0.0], None).unwrap_err().kind(), ErrorKind::Curve);
    // Only the command line reads files.
    assert_eq!(format!("{:?}", ErrorKind::File), "File");

    let error = Problem::built_in("fiar").unwrap_err();
    assert_eq!(error.to_string(), "there is no built-in Lagrangian `fiar`");
    assert_eq!(error.hint(), Some("did you mean `fair`?"));
    assert!(error.render().contains(&error.to_string()) && error.render().contains("did you mean `fair`?"));
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(boxed.is::<Error>());
}

#[test]
fn variants_have_their_names() {
    for (status, name) in [
        (Status::Solved, "solved"),
        (Status::Underdetermined, "underdetermined"),
        (Status::Overdetermined, "overdetermined"),
        (Status::Inconsistent, "inconsistent"),
        (Status::Cusp, "cusp"),
        (Status::Runaway, "runaway"),
        (Status::Unresolved, "unresolved"),
        (Status::NoRoot, "no-root"),
    ] {
        assert_eq!(status.name(), name);
    }
    for (kind, name) in [
        (Kind::Minimum, "minimum"),
        (Kind::Maximum, "maximum"),
        (Kind::Saddle, "saddle"),
        (Kind::Degenerate, "degenerate"),
        (Kind::NotStationary, "not-stationary"),
    ] {
        assert_eq!(kind.name(), name);
    }
    for (verdict, name) in [
        (Verdict::Determined, "determined"),
        (Verdict::Underdetermined, "underdetermined"),
        (Verdict::Overdetermined, "overdetermined"),
        (Verdict::Inconsistent, "inconsistent"),
    ] {
        assert_eq!(verdict.name(), name);
    }
}
