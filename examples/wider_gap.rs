//! The paper's remark that a wider gap calms the curve. It takes the Lagrangian, the constraint
//! and the curves of Example 6, and moves the right curve away. Of the smooth roots it shows the
//! calmest that has the two inflections which the constraint is there to add.
//!
//!     cargo run --example wider_gap

use varicurve::{Error, Problem, SolveOptions};

fn main() -> Result<(), Error> {
    let (mut problem, mut options) = (Problem::built_in("example-6")?, SolveOptions::default());
    options.all = true;
    problem.set("right = (7+shift, 2) (8+shift, 1) (9+shift, 3) (10+shift, 2)")?;
    println!("shift  peak curvature");
    for shift in [0, 1, 2, 4, 8] {
        problem.set(&format!("param shift = {shift}"))?;
        let outcome = problem.solve_with(&options)?;
        let wavy = outcome.roots().filter(|root| root.is_smooth() && root.inflections() == 2);
        match wavy.map(|root| root.peak_curvature()).reduce(f64::min) {
            Some(peak) => println!("{shift:5}  {peak:.2}"),
            None => println!("{shift:5}  no such root"),
        }
    }
    Ok(())
}
