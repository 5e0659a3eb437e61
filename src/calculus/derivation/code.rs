//! The residual and the Jacobian as C or Rust functions.

use crate::algebra::expr::{Arena, Scalar, Symbol};
use crate::algebra::print::{Notation, symbol_name};
use crate::algebra::tape::{Callee, CodeLanguage, Value};
use crate::base::error::Result;
use crate::calculus::equations::{Adjoined, AlongCurve, EquationName, ExplicitSystem, Substitution, in_coordinates};
use crate::calculus::formulation::{Formulation, Inputs};

/// What goes into the frame of either language.
struct Functions {
    /// Comments that name the entries of each array.
    legend: String,
    unknowns: usize,
    parameters: usize,
    equations: usize,
    /// Those with no formula, which the user supplies.
    supplied: Vec<Supplied>,
    /// The statements of the two functions.
    residual: String,
    jacobian: String,
}

struct Supplied {
    name: String,
    arguments: usize,
}

/// `d0_V` for V, `d2_V` for its second derivative, and `d1_0_W` for a partial one.
/// The user's name comes last and starts with a letter, so no two of these are alike.
fn callee_name(arena: &Arena, Callee { function, orders }: &Callee) -> String {
    let orders: Vec<String> = orders.iter().map(u8::to_string).collect();
    format!("d{}_{}", orders.join("_"), arena.functions[usize::from(*function)])
}

pub(crate) fn generate_code(formulation: Formulation, inputs: &dyn Inputs, language: CodeLanguage) -> Result<String> {
    let mut formulation = formulation.specialised(inputs.parameters())?;
    let mut adjoined = Adjoined::to(&mut formulation, AlongCurve::AtSites)?;
    if formulation.has_integral() || !formulation.is_plain() {
        let roots: Vec<_> =
            adjoined.constraints.iter().map(|own| own.value.0).chain([formulation.objective.0]).collect();
        let written = in_coordinates(&mut formulation, &roots)?;
        let places = adjoined.constraints.iter_mut().map(|own| &mut own.value).chain([&mut formulation.objective]);
        places.zip(written).for_each(|(place, id)| *place = Scalar(id));
    }

    // A first graph shows which inputs occur. In the second they have their values.
    let occurring = ExplicitSystem::new(&mut formulation, &adjoined)?.symbols.into_keys().collect();
    let values = Substitution::new(&mut formulation, inputs, occurring)?.into_values();
    formulation.unknowns.settle(values);
    formulation.arena.check()?;
    let system = ExplicitSystem::new(&mut formulation, &adjoined)?;

    Ok(functions(&formulation, system, language)?.framed(language))
}

fn functions(formulation: &Formulation, system: ExplicitSystem, language: CodeLanguage) -> Result<Functions> {
    let ExplicitSystem { mut graph, symbols, mut equations, .. } = system;
    let own = &formulation.unknowns;
    if formulation.is_stationary() {
        equations[..own.count()].sort_by_key(|equation| {
            if let EquationName::Unknown(unknown) = equation.name { Some(unknown) } else { None }
        });
    }
    let multipliers = equations.iter().filter_map(|equation| equation.name.multiplier());
    let unknowns: Vec<Symbol> = own.report_order().into_iter().map(|k| own.symbols()[k]).chain(multipliers).collect();
    let parameters: Vec<Symbol> = symbols.keys().copied().filter(|&symbol| own.is_input(symbol)).collect();
    let values = |list: &[Symbol]| list.iter().map(|symbol| symbols[symbol]).collect::<Vec<_>>();
    let in_array = |values: &[Value], array: char| -> Vec<(Value, String)> {
        values.iter().enumerate().map(|(k, &value)| (value, format!("{array}[{k}]"))).collect()
    };

    let m = unknowns.len();
    let arguments = [in_array(&values(&unknowns), 'x'), in_array(&values(&parameters), 'p')].concat();
    let residual: Vec<Value> = equations.iter().map(|equation| equation.value).collect();
    let mut entries = Vec::new();
    for (i, row) in graph.jacobian(&residual, &values(&unknowns)).into_iter().enumerate() {
        entries.extend(row.into_iter().map(|(j, entry)| (entry, format!("j[{}]", i * m + j))));
    }

    let arena = &formulation.arena;
    let equation_names: Vec<_> = equations.iter().map(|equation| equation.name.spelt(arena, Notation::Text)).collect();
    let legend = format!(
        "// Scheme {}, {}, {}.\n// x: {}\n// p: {}\n// r: {}\n// j: the derivative of r[i] by x[k] is j[i * {m} + k]\n",
        formulation.scheme.name(),
        arena.dim,
        formulation.space,
        names(arena, &unknowns),
        if parameters.is_empty() { "(none)".into() } else { names(arena, &parameters) },
        equation_names.join(" "),
    );
    let outputs: Vec<Value> = entries.iter().map(|entry| entry.0).chain(residual.iter().copied()).collect();
    let supplied = |callee: Callee| Supplied { name: callee_name(arena, &callee), arguments: callee.orders.len() };
    let call = |callee: &Callee| {
        format!("{}{}", if language == CodeLanguage::C { "" } else { "F::" }, callee_name(arena, callee))
    };
    Ok(Functions {
        supplied: graph.callees(&outputs).into_iter().map(supplied).collect(),
        legend,
        unknowns: m,
        parameters: parameters.len(),
        equations: equations.len(),
        jacobian: graph.source(language, &arguments, &entries, call)?,
        residual: graph.source(language, &arguments, &in_array(&residual, 'r'), call)?,
    })
}

fn names(arena: &Arena, symbols: &[Symbol]) -> String {
    symbols.iter().map(|&symbol| symbol_name(arena, symbol, Notation::Text)).collect::<Vec<_>>().join(" ")
}

impl Functions {
    /// Prototypes in C, and a trait in Rust.
    fn declarations(&self, language: CodeLanguage) -> String {
        if self.supplied.is_empty() {
            return String::new();
        }
        let declare = |Supplied { name, arguments }: &Supplied| match language {
            CodeLanguage::C => format!("double {name}({});\n", vec!["double"; *arguments].join(", ")),
            CodeLanguage::Rust => format!("    fn {name}({}) -> f64;\n", vec!["_: f64"; *arguments].join(", ")),
        };
        let list: String = self.supplied.iter().map(declare).collect();
        const LEGEND: &str =
            "// Supply these. The numbers say how often the function is differentiated by each argument.\n";
        match language {
            CodeLanguage::C => format!("{LEGEND}{list}\n"),
            CodeLanguage::Rust => format!("{LEGEND}#[allow(non_snake_case)]\npub trait Functions {{\n{list}}}\n\n"),
        }
    }

    fn framed(self, language: CodeLanguage) -> String {
        let declarations = self.declarations(language);
        let generic = if self.supplied.is_empty() { "" } else { "<F: Functions>" };
        let Self { legend, unknowns, parameters, equations, residual, jacobian, .. } = self;
        match language {
            CodeLanguage::C => format!(
                "{legend}#include <math.h>\n\n\
                 enum {{ UNKNOWNS = {unknowns}, PARAMETERS = {parameters}, EQUATIONS = {equations} }};\n\n\
                 {declarations}void residual(const double *x, const double *p, double *r) {{\n    (void)x, (void)p, (void)r;\n{residual}}}\n\n\
                 void jacobian(const double *x, const double *p, double *j) {{\n    (void)x, (void)p;\n    \
                 for (int k = 0; k < EQUATIONS * UNKNOWNS; k++) j[k] = 0.0;\n{jacobian}}}\n"
            ),
            CodeLanguage::Rust => format!(
                "{legend}\npub const UNKNOWNS: usize = {unknowns};\npub const PARAMETERS: usize = {parameters};\n\
                 pub const EQUATIONS: usize = {equations};\n\n\
                 {declarations}#[allow(unused_variables, unused_parens)]\npub fn residual{generic}(x: &[f64], p: &[f64], r: &mut [f64]) {{\n{residual}}}\n\n\
                 #[allow(unused_variables, unused_parens)]\npub fn jacobian{generic}(x: &[f64], p: &[f64], j: &mut [f64]) {{\n    j.fill(0.0);\n{jacobian}}}\n"
            ),
        }
    }
}
