//! Lists every real root of the paper's Example 6, and gives the best one to 50 digits.
//!
//!     cargo run --example all_roots

use varicurve::{Error, Problem, SolveOptions};

fn main() -> Result<(), Error> {
    let mut options = SolveOptions::default();
    (options.all, options.digits) = (true, Some(50));
    let outcome = Problem::built_in("example-6")?.solve_with(&options)?;
    for root in outcome.roots() {
        println!("{:.6?}, certified: {}", root.unknowns().collect::<Vec<_>>(), root.is_certified());
    }
    println!("proved to be all: {}", outcome.is_complete());
    for (name, digits) in outcome.digits() {
        println!("{name} = {digits}");
    }
    Ok(())
}
