//! Bounds on input, all well above real use. `docs/limits.md` lists them for users.

/// Bytes in a `.lag` file, or in one line of a batch.
pub(crate) const SOURCE_BYTES: usize = 4 << 20;
/// Numbers, names and signs in a `.lag` file.
pub(crate) const TOKENS: usize = 1_500_000;
/// Brackets, signs, powers and `let` names inside one another.
pub(crate) const NESTING: usize = 100;
/// Digits of a number as written, and the size of its decimal exponent.
pub(crate) const NUMBER_DIGITS: usize = 5000;
/// Bits in the numerator or denominator of an exact number that arises on the way.
pub(crate) const NUMBER_BITS: u32 = 100_000;
/// Numerator and denominator of a constant exponent.
pub(crate) const EXPONENT: u32 = 1000;
/// The k of `I_<i,k>`.
pub(crate) const ORDER: usize = 32;

/// Control points of one curve.
pub(crate) const POINTS: usize = 300_000;
pub(crate) const DEGREE: usize = 30;
/// Size of a coordinate, knot or weight: sixth powers must still fit a float.
pub(crate) const COORDINATE: f64 = 1e50;
/// The least distance between knots that differ: a coordinate over its square must still fit a float.
pub(crate) const KNOT_SPAN: f64 = 1e-120;

/// Operations inside one another in any expression. It keeps recursion within a small stack.
pub(crate) const DEPTH: usize = 600;
/// The budget of one arena, in steps of about the cost of handling one operand.
pub(crate) const ALGEBRA_STEPS: usize = 8_000_000;
/// The steps that simplifying may take in one derivation, besides those.
pub(crate) const SIMPLIFYING_STEPS: usize = 6_000_000;
/// The user's functions, and the arguments of one.
pub(crate) const FUNCTIONS: usize = 1000;
pub(crate) const ARGUMENTS: usize = 16;
/// The user's names that the compact form keeps, and as many more that it makes up.
pub(crate) const LABELS: usize = 200;
/// Letters in a name.
pub(crate) const NAME: usize = 64;
/// Gauss nodes on a piece.
pub(crate) const NODES: usize = 64;
/// The budget of one graph, in operations.
pub(crate) const TAPE_STEPS: usize = 2_000_000;
/// The equations as text, by an estimate made before any is written.
pub(crate) const PRINTED_BYTES: usize = 64 << 20;
/// Stored entries of a Hessian.
pub(crate) const MATRIX_ENTRIES: usize = 6_000_000;
/// Operations to evaluate the system once, or to factor its Jacobian.
pub(crate) const STEP_COST: usize = 1_000_000_000;
/// Unknowns in the paper's scheme, whose equations are compiled one by one.
pub(crate) const PAPER_UNKNOWNS: usize = 4000;

/// Constraints as stated, and the scalar ones among them that get a multiplier and are not rolled up.
pub(crate) const CONSTRAINTS: usize = 50_000;
pub(crate) const SINGLE_CONSTRAINTS: usize = 2000;
/// Those that hold a sum or an integral, and so couple all the points.
pub(crate) const GLOBAL_CONSTRAINTS: usize = 200;
/// Scalar constraints in all, with each index and each place along the curve counted.
pub(crate) const ROWS: usize = 1_000_000;
/// Points of `through`.
pub(crate) const WAYPOINTS: usize = 2000;
/// Pieces that are added where the user leaves their number open.
pub(crate) const CHOSEN_PIECES: usize = 256;
/// Pieces under a bound on curvature that binds.
pub(crate) const PIECES_UNDER_CURVATURE: usize = 5000;
/// Coordinates in the array of answers to one batch: 8 GB.
pub(crate) const ARRAY_NUMBERS: usize = 1 << 30;
/// Threads of a batch.
pub(crate) const THREADS: usize = 1024;
/// Values of a sweep.
pub(crate) const SWEEP_STEPS: usize = 10_000;

/// The N of `--digits N`, and N times the number of unknowns.
pub(crate) const DIGITS: usize = 10_000;
pub(crate) const DIGITS_IN_ALL: usize = 2_000_000;
/// Homotopy paths that `--all` follows.
pub(crate) const PATHS: usize = 4096;
/// The target of `pieces = auto`.
pub(crate) const INFLECTIONS: usize = 40;

/// Bytes in a file of curves, and points and entities in it once blocks are written out. DXF is the wordiest format.
pub(crate) const DRAWING_BYTES: usize = 64 << 20;
pub(crate) const DXF_BYTES: usize = 256 << 20;
pub(crate) const DRAWING_PARTS: usize = 8_000_000;
/// Points of one curve in a CSV file that is written.
pub(crate) const CSV_SAMPLES: usize = 1_000_000;
/// Rows in a list of points.
pub(crate) const TABLE_ROWS: usize = 4_000_000;

/// The pieces of all the outlines of a drawing that is healed, its loose ends, and the gaps that take a curve.
/// Healing then fits in 2 GB.
pub(crate) const HEALED_PIECES: usize = 3_000_000;
pub(crate) const LOOSE_ENDS: usize = 400_000;
pub(crate) const CURVED_GAPS: usize = 50_000;
/// In healing: pieces of curves around an end or a gap, and the nearest ends that one is tried with.
pub(crate) const CROWD: usize = 1000;
pub(crate) const NEAREST_ENDS: usize = 32;
/// Passes over a drawing. One is usually enough, and a second shows it.
pub(crate) const HEALING_PASSES: usize = 12;
/// Ends that are matched together, and the steps of the search among them.
pub(crate) const MATCHED_TOGETHER: usize = 32;
pub(crate) const MATCHING_STEPS: usize = 5000;
