//! Derives the equations of a Lagrangian, and counts them against the unknowns.
//!
//!     cargo run --example equations

use varicurve::{Error, Form, Problem};

fn main() -> Result<(), Error> {
    let problem = Problem::parse("L = sum(i, norm2(I_<i,2>)) + w * sum(i, norm(I_<i,1>))\nparam w\npieces = 3")?;
    for equation in problem.derive(Form::Invariants)?.equations() {
        println!("{} = {}", equation.name, equation.text);
    }
    let check = problem.check()?;
    println!("rank {} for {} unknowns: {}", check.rank, check.unknowns, check.verdict.name());
    Ok(())
}
