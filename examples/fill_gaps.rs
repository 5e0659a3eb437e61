//! Compiles `fair` once, and joins a straight line to five others.
//!
//!     cargo run --example fill_gaps

use varicurve::{Curve, Error, Problem, Solver};

fn main() -> Result<(), Error> {
    let solver = Solver::new(&Problem::built_in("fair")?)?;
    let gap =
        |height: f64| Ok((Curve::new(&[[-1.0, 0.0], [0.0, 0.0]])?, Curve::new(&[[4.0, height], [5.0, height + 1.0]])?));
    let gaps = (0..5).map(|height| gap(height.into())).collect::<Result<Vec<_>, Error>>()?;
    for outcome in solver.solve_many(gaps) {
        let outcome = outcome?;
        match outcome.solution() {
            Some(root) => println!("length {:.4}, peak curvature {:.4}", root.length(), root.peak_curvature()),
            None => println!("{}: {}", outcome.status().name(), outcome.notes().join(" ")),
        }
    }
    Ok(())
}
