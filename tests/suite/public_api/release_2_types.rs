//! The types, fields, variants and traits that release 2 added. Only the compiler checks this file.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use varicurve::{
    AlgebraSystem, BatchCounts, BatchOptions, BuiltIn, Check, CodeLanguage, ConstraintReport, Curve, CurveArray,
    CurveFile, CurveFiles, DeriveOptions, DxfVersion, Error, ErrorKind, ErrorPlace, FairFigures, FileCurve, Fills,
    HealOptions, Healing, JoinedEnds, LatexOptions, Mend, MendKind, Monitor, OpenEnd, Outcome, OutputFormat, Param,
    ParameterSweep, PlotOptions, Problem, Rendering, SmoothOptions, Smoothed, Smoothing, SolveOptions, Stage, Status,
    SweepStep, Tip, WriteOptions, Written,
};

/// The traits.
const _: () = {
    const fn shareable<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    const fn data<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    const fn small<T: Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    const fn label<T: Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    const fn default<T: Default>() {}
    const fn display<T: Display>() {}
    const fn partial_eq<T: PartialEq>() {}
    const fn eq<T: Eq>() {}
    const fn key<T: Ord + Hash>() {}

    shareable::<CurveFiles>();
    data::<BatchOptions>();
    data::<CurveFile>();
    data::<ErrorPlace<'static>>();
    data::<Fills>();
    data::<HealOptions>();
    data::<Healing>();
    data::<Mend>();
    data::<Monitor>();
    data::<OpenEnd>();
    data::<Param>();
    data::<ParameterSweep>();
    data::<SmoothOptions>();
    data::<Smoothed>();
    data::<Smoothing>();
    data::<SweepStep>();
    data::<Written>();
    small::<BuiltIn>();
    small::<ConstraintReport<'static>>();
    small::<CurveArray<'static>>();
    small::<DeriveOptions>();
    small::<FairFigures>();
    small::<FileCurve<'static>>();
    small::<LatexOptions>();
    small::<Stage>();
    small::<WriteOptions>();
    label::<AlgebraSystem>();
    label::<BatchCounts>();
    label::<CodeLanguage>();
    label::<DxfVersion>();
    label::<JoinedEnds>();
    label::<MendKind>();
    label::<OutputFormat>();
    label::<PlotOptions>();
    label::<Rendering>();
    label::<Tip>();
    default::<BatchCounts>();
    default::<BatchOptions>();
    default::<CurveFiles>();
    default::<DeriveOptions>();
    default::<DxfVersion>();
    default::<FairFigures>();
    default::<Fills>();
    default::<HealOptions>();
    default::<LatexOptions>();
    default::<Monitor>();
    default::<PlotOptions>();
    default::<WriteOptions>();
    display::<Healing>();
    display::<Smoothed>();
    display::<Stage>();
    partial_eq::<Param>();
    eq::<ErrorPlace<'static>>();
    key::<Tip>();
};

/// The variants.
const _: () = {
    let _ = [AlgebraSystem::Sympy, AlgebraSystem::Mathematica];
    let _ = [CodeLanguage::C, CodeLanguage::Rust];
    let _ = [DxfVersion::R12, DxfVersion::R2000];
    let _ = ErrorKind::Cancelled;
    let _ = [JoinedEnds::Nearest, JoinedEnds::Given(Tip::End, Tip::Start)];
    let _ = [MendKind::Snap, MendKind::Line, MendKind::Corner, MendKind::Trim, MendKind::Curve];
    let _ = [
        OutputFormat::Svg,
        OutputFormat::Dxf,
        OutputFormat::Iges,
        OutputFormat::Step,
        OutputFormat::Json,
        OutputFormat::Csv,
    ];
    let _ = [Rendering::Cubic, Rendering::Exact, Rendering::Arcs, Rendering::Polyline];
    let _ = Status::Infeasible;
    // This is the one enum that a program may match without a wildcard, so it cannot grow.
    let _ = |tip: Tip| match tip {
        Tip::Start => 0,
        Tip::End => 1,
    };
};

/// Compiles if the type has these public fields, with exactly these types.
macro_rules! fields {
    ($owner:ty { $($field:ident: $type:ty),+ $(,)? }) => {
        const _: () = {
            $(let _: fn(&mut $owner) -> *mut $type = |owner| &raw mut owner.$field;)+
        };
    };
}

fields!(BatchCounts { solved: usize, refused: usize, bad: usize });
fields!(BatchOptions { threads: Option<usize>, fit: bool, keys: Vec<String>, size: Option<u64> });
fields!(BuiltIn { name: &'static str, summary: &'static str, text: &'static str });
fields!(Check { constraints: usize, equalities: usize, inequalities: usize, symmetries: usize });
fields!(ConstraintReport<'static> { text: &'static str, violation: f64, multiplier: &'static [f64], is_active: bool });
fields!(CurveFiles {
    both: Option<CurveFile>,
    left: Option<CurveFile>,
    right: Option<CurveFile>,
    through: Option<CurveFile>,
    start: Option<CurveFile>,
    pick: Option<[String; 2]>,
    ends: Option<JoinedEnds>,
    fit: bool,
});
fields!(DeriveOptions { steps: bool, conserved: bool });
fields!(ErrorPlace<'static> {
    source: &'static str,
    text: &'static str,
    range: Range<usize>,
    line: usize,
    column: usize,
});
fields!(FairFigures {
    deviation: f64,
    stray: f64,
    variation: f64,
    length: f64,
    peak_curvature: f64,
    inflections: usize,
});
fields!(FileCurve<'static> { curve: &'static Curve, name: &'static str, description: &'static str, is_closed: bool });
fields!(Fills {
    statuses: Vec<Option<Status>>,
    values: Vec<f64>,
    degrees: Vec<usize>,
    counts: Vec<usize>,
    points: usize,
    control_points: Vec<f64>,
});
fields!(HealOptions {
    snap: Option<f64>,
    max_gap: Option<f64>,
    layers: Vec<String>,
    problem: Option<Problem>,
    write: WriteOptions,
});
fields!(Healing {
    mends: Vec<Mend>,
    open_ends: Vec<OpenEnd>,
    closed_before: usize,
    closed_after: usize,
    notes: Vec<String>,
});
fields!(LatexOptions { standalone: bool, width: u32 });
fields!(Mend { kind: MendKind, curve: Curve, names: [String; 2], remark: Option<String> });
fields!(Param { name: String, value: Option<f64> });
fields!(PlotOptions { labels: bool, grid: bool, comb: bool, polygon: bool, legend: bool, title: bool });
fields!(SmoothOptions {
    tolerance: f64,
    closed: bool,
    fix_ends: bool,
    corner_angle: f64,
    pick: Vec<String>,
});
fields!(SolveOptions { exact: bool, advice: bool });
fields!(Stage { name: &'static str, done: usize, total: usize });
fields!(SweepStep { value: f64, outcome: Result<Outcome, Error> });
fields!(WriteOptions {
    rendering: Option<Rendering>,
    tolerance: Option<f64>,
    dxf_version: Option<DxfVersion>,
    samples: Option<usize>,
    with_neighbours: bool,
    keep: bool,
});
fields!(Written { bytes: Vec<u8>, notes: Vec<String> });
