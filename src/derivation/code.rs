//! The residual and the Jacobian as C or Rust functions.

use crate::completion::pose;
use crate::error::Result;
use crate::expr::Symbol;
use crate::language::Problem;
use crate::model::FlatGraph;
use crate::print::{Notation, symbol_name};
use crate::tape::{Language, Value};
use crate::variation::{Boundary, Name, Substitution};

pub(crate) fn generate_code(problem: &Problem, language: Language) -> Result<String> {
    let (mut instance, ends) = pose(problem.settled()?.as_ref())?;
    let mut boundary = Boundary::new(&mut instance)?;
    // A first graph shows which known quantities occur. In the second they have their values.
    let occurring: Vec<_> =
        FlatGraph::new(&mut instance, &boundary)?.inputs.into_iter().map(|(symbol, _)| symbol).collect();
    let occurring: Vec<_> = occurring.into_iter().map(|symbol| instance.arena.symbol(symbol).0).collect();
    boundary.dependent =
        Substitution::new(&mut instance, &boundary, ends.as_ref(), &occurring)?.into_values().collect();
    instance.arena.check()?;
    let FlatGraph { mut graph, inputs, mut equations, .. } = FlatGraph::new(&mut instance, &boundary)?;
    equations.sort_by_key(|(name, _)| if let Name::Unknown(unknown) = name { Some(*unknown) } else { None });

    let (unknowns, parameters): (Vec<_>, Vec<_>) =
        inputs.into_iter().partition(|(symbol, _)| boundary.position(*symbol).is_some());
    let places = |list: &[(Symbol, Value)], array: char| -> Vec<_> {
        list.iter().enumerate().map(|(k, item)| (item.1, format!("{array}[{k}]"))).collect()
    };
    let inputs = [places(&unknowns, 'x'), places(&parameters, 'p')].concat();
    let (residual, variables): (Vec<Value>, Vec<Value>) =
        (equations.iter().map(|e| e.1).collect(), unknowns.iter().map(|u| u.1).collect());
    let (m, rows) = (unknowns.len(), graph.jacobian(&residual, &variables));
    let entries = rows
        .iter()
        .enumerate()
        .flat_map(|(i, row)| row.iter().map(move |&(j, entry)| (entry, format!("j[{}]", i * m + j))));
    let jacobian = graph.source(language, &inputs, &entries.collect::<Vec<_>>())?;
    let residual = graph.source(
        language,
        &inputs,
        &residual.iter().enumerate().map(|(i, &r)| (r, format!("r[{i}]"))).collect::<Vec<_>>(),
    )?;

    let arena = &instance.arena;
    let names = |list: &[(Symbol, Value)]| {
        list.iter().map(|item| symbol_name(arena, item.0, Notation::Text)).collect::<Vec<_>>().join(" ")
    };
    let equation_names: Vec<_> = equations.iter().map(|(name, _)| name.spelt(arena, Notation::Text)).collect();
    let legend = format!(
        "// Scheme {}, {}, {}.\n// x: {}\n// p: {}\n// r: {}\n// j: the derivative of r[i] by x[k] is j[i * {m} + k]\n",
        instance.settings.scheme.name(),
        arena.dim,
        instance.layout,
        names(&unknowns),
        if parameters.is_empty() { "(none)".into() } else { names(&parameters) },
        equation_names.join(" "),
    );
    let (count, knowns) = (equations.len(), parameters.len());
    Ok(match language {
        Language::C => format!(
            "{legend}#include <math.h>\n\n\
             enum {{ UNKNOWNS = {m}, PARAMETERS = {knowns}, EQUATIONS = {count} }};\n\n\
             void residual(const double *x, const double *p, double *r) {{\n    (void)x, (void)p, (void)r;\n{residual}}}\n\n\
             void jacobian(const double *x, const double *p, double *j) {{\n    (void)x, (void)p;\n    \
             for (int k = 0; k < EQUATIONS * UNKNOWNS; k++) j[k] = 0.0;\n{jacobian}}}\n"
        ),
        Language::Rust => format!(
            "{legend}\npub const UNKNOWNS: usize = {m};\npub const PARAMETERS: usize = {knowns};\npub const EQUATIONS: usize = {count};\n\n\
             #[allow(unused_variables, unused_parens)]\npub fn residual(x: &[f64], p: &[f64], r: &mut [f64]) {{\n{residual}}}\n\n\
             #[allow(unused_variables, unused_parens)]\npub fn jacobian(x: &[f64], p: &[f64], j: &mut [f64]) {{\n    j.fill(0.0);\n{jacobian}}}\n"
        ),
    })
}
