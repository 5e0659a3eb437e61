//! Formulas as LaTeX and word processors have them, and our own LaTeX read back.

use serde_json::Value;

use crate::common::*;
use crate::generator::Generator;
use crate::oracle::{Rule, World};

const NAMES: &str = "param w\nparam Omega\nparam phi\nparam w_1\nparam max_load\npieces = 4\n";

pub fn derive(source: &str, flags: &[&str]) -> Run {
    Folder::new().pipe(&[&["derive", "-"], flags].concat(), source.as_bytes())
}

/// L as it was understood.
#[track_caller]
pub fn understood(source: &str) -> String {
    let run = derive(source, &["--json"]);
    assert_eq!(run.code, 0, "{source}\n{}", run.err);
    run.json()["lagrangian"]["text"].as_str().unwrap().into()
}

#[test]
fn each_spelling_means_what_the_plain_one_does() {
    for (pasted, plain) in [
        (r"\sum_{i=1}^{n-2} \lVert \mathbf{I}_{i,2} \rVert^2", "sum(i = 1..n-2, norm2(I_<i,2>))"),
        (r"\sum\limits^{4}_{j=2} x_j y_{j+1} + x_3", "sum(j = 2..4, x_j y_<j+1>) + x_3"),
        (
            r"\sum_{1 \le i \le n-1} \left\| I_{i,1} \right\|_2 - \sum_i y_i",
            "sum(i = 1..n-1, norm(I_<i,1>)) - sum(i, y_i)",
        ),
        (r"2 \prod_{i} \langle I_{i,1}, I_{i+1,1} \rangle", "2 prod(i, I_<i,1> . I_<i+1,1>)"),
        (r"\sum(i, x_i^2)", "sum(i, x_i^2)"),
        (r"I_{\langle 1,2\rangle} \cdot \boldsymbol{I}_{(2,2)}", "I_<1,2> . I_<2,2>"),
        (r"\int \kappa^2 \,\mathrm{d}s", "integral(kappa^2)"),
        (r"\int_0^L \kappa_{ss}^2 + w \; {\rm d}s + \oint ds", "integral(kappa_ss^2 + w) + length"),
        (r"\int_{0}^{1} \| r'' \|^2 + r \cdot r' \, dt", "integral_dt(norm2(r_2) + r_0 . r_1)"),
        (r"\frac12 x_3 + \tfrac1{w} y_3 + \frac w2 x_4 + \frac{y_4}3", "x_3/2 + y_3/w + w x_4/2 + y_4/3"),
        (r"\sqrt2 x_3 + \sqrt[3]{y_3}", "sqrt(2) x_3 + y_3^(1/3)"),
        (r"\sin^2 x_3 \cos 2y_3 + \arctan\left(x_4\right) + \ln w", "sin(x_3)^2 cos(2 y_3) + atan(x_4) + log(w)"),
        (r"\left| x_3 \left| y_3 \right| - 1 \right|", "abs(x_3 abs(y_3) - 1)"),
        (r"\varphi w_{1} \mathrm{max\_load} \Omega x_3", "phi w_1 max_load Omega x_3"),
        (
            r"I_{1,1}^\top I_{2,1}^{\perp} + \vec{p}_3 \cdot \begin{pmatrix} 1 \\ 2 \end{pmatrix}",
            "I_<1,1> . perp(I_<2,1>) + p_3 . (1, 2)",
        ),
        (
            "\\begin{align*} \\mathcal{L} &= x_3^2 \\nonumber \\\\\n% a remark\n & {} + \\Bigl( y_3 \\Bigr)^2 \\label{eq:1}. \\end{align*}",
            "x_3^2 + y_3^2",
        ),
        (r"\[ L = x_3^2 \]", "x_3^2"),
        ("x₃² + ½ y₃⁴ + ¾x₄⁻¹", "x_3^2 + y_3^4/2 + 3/(4 x_4)"),
        ("x_3²³", "x_3^23"),
        ("x_3²^3", "x_3^6"),
        ("√(1 + x₃²) + √2 ∛y₃", "sqrt(1 + x_3^2) + sqrt(2) y_3^(1/3)"),
        ("Ω ϕ w₁ ∑ᵢ ‖Iᵢ₊₁,₂‖²", "Omega phi w_1 sum(i, norm2(I_<i+1,2>))"),
        ("∑ᵢ₌₂ⁿ⁻² ∠(Iᵢ,₁, Iᵢ₊₁,₁)²", "sum(i = 2..n-2, angle(I_<i,1>, I_<i+1,1>)^2)"),
        ("∑_(𝑖=1)^(𝑛−2)▒〖‖𝐼_(𝑖,2) ‖^2〗", "sum(i = 1..n-2, norm2(I_<i,2>))"),
        ("∫ 𝜅ₛ² 𝑑𝑠 + ⟨p₃, p₄⟩", "integral(kappa_s^2) + p_3 . p_4"),
    ] {
        let [ours, expected] = [pasted, plain].map(|text| understood(&format!("{NAMES}L = {text}")));
        assert_eq!(ours, expected, "{pasted}");
    }
}

#[test]
fn what_could_be_read_in_two_ways_is_refused() {
    for (pasted, words) in [
        (r"\int_0^1 \kappa^2 ds", "whole curve"),
        (r"\int_0^{1/2} \kappa^2 dt", "whole curve"),
        (r"\int \kappa^2", "`ds` or `dt`"),
        (r"\sum_{i=2} x_i", "first and a last"),
        (r"\sum_{i < n} x_i", "\\le"),
        (r"\sin x_3 y_3", "where the argument"),
        (r"\sin^{-1} x_3", "inverse"),
        (r"\| I_{1,1} \|_1", "subscript"),
        (r"2½ x_3", "expected"),
        (r"x_3 \cdot 5%", "no meaning"),
        (r"w_2 x_3", "takes no index"),
        (r"\hat{x}_3", "subscript"),
    ] {
        let run = derive(&format!("{NAMES}L = {pasted}"), &[]);
        assert!(run.code == 2 && run.err.contains(words), "{pasted}: {}{}", run.out, run.err);
    }
}

#[test]
fn the_user_s_names_hide_the_new_meanings() {
    let names = "param function = 2\nparam d = 3\nparam ds = 5\nparam sgn = 7\nparam T = 2\nparam N_2 = 11\nparam kappa_ss = 13\nparam r = 17\n";
    let text = "function d ds sgn (x_3)^T N_2^(1) kappa_ss r^(1)\nfunction\n";
    assert_eq!(understood(&format!("{names}L = {text}")), understood("L = 2*3*5*7*11*13*17*2 x_3^2"));
    assert_eq!(
        understood(
            r"param d = 3
        L = \int d t \,\mathrm{d}t x_3"
        ),
        understood("L = 3 integral_dt(t) x_3")
    );
}

/// The formulas of a LaTeX fragment, each with its line breaks.
fn displayed(latex: &str) -> Vec<String> {
    let mut formulas: Vec<String> = Vec::new();
    for line in latex.lines().filter(|line| line.contains('&')) {
        match line.split_once(" &= ").filter(|(name, _)| !name.trim().is_empty()) {
            Some((_, value)) => formulas.push(value.into()),
            None => *formulas.last_mut().unwrap() += &format!("\n{line}"),
        }
    }
    formulas
}

#[track_caller]
fn assert_pastes_back(source: &str, world: &World) {
    let result: Value = derive(source, &["--json"]).json();
    let settings = format!(
        "param w\ndim = {}\ndegree = {}\npieces = {}",
        world.dim,
        world.degree,
        world.n as usize - world.degree
    );
    let assert_same = |latex: &str, text: &Value| {
        let expected = world.eval(text.as_str().unwrap());
        let part = if matches!(expected, crate::oracle::Value::Vector(_)) { ".x" } else { "" };
        let again = understood(&format!("{settings}\nL = ({latex}){part}"));
        let [ours, expected] = [world.eval(&again).scalar(), expected.components().x];
        assert!((ours - expected).abs() <= 1e-9 * (1.0 + expected.abs()), "{source}\n{latex}\n{ours} {expected}");
    };
    assert_same(result["lagrangian"]["latex"].as_str().unwrap(), &result["lagrangian"]["text"]);
    for width in ["150", "345", "100000"] {
        let formulas = displayed(&derive(source, &["--format", "latex", "--width", width]).out);
        assert_same(&formulas[1], &result["equations"][1]["text"]);
    }
}

#[test]
fn our_own_latex_pastes_back_at_any_width() {
    for seed in 800..860 {
        let mut generator = Generator::new(seed);
        let integral = if seed % 6 < 2 { generator.integral() } else { "0".into() };
        let source =
            format!("L = {} + {integral}\nparam w\npieces = 4\ndim = {}", generator.lagrangian(), generator.dim);
        assert_pastes_back(&source, &World { rule: Rule::Gauss(3), ..generator.world() });
    }
    for (name, seed) in
        [("fair", 0), ("bending", 1), ("minimum-variation", 0), ("product", 0), ("example-5", 0), ("example-3", 1)]
    {
        let world = World { rule: Rule::Gauss(3), ..Generator::new(seed).world() };
        let kept = |line: &&str| ["L ", "let ", "param ", "scheme"].iter().any(|key| line.starts_with(key));
        let entries: Vec<String> = run(&["list", name]).out.lines().filter(kept).map(String::from).collect();
        assert_pastes_back(&format!("{}\npieces = 4\ndim = {}", entries.join("\n"), world.dim), &world);
    }
}

#[test]
fn long_equations_break_inside_brackets_and_fractions() {
    let lines = |width: &str| run(&["derive", "fair", "--format", "latex", "--width", width]).out;
    let [narrow, wide] = [lines("240"), lines("345")];
    assert!(narrow.lines().count() > wide.lines().count() * 5 / 4);
    for line in wide.lines().filter(|line| line.contains('&')) {
        assert_eq!(line.matches("\\left").count(), line.matches("\\right").count(), "{line}");
        assert_eq!(line.matches('{').count(), line.matches('}').count(), "{line}");
    }
    assert_eq!(wide.matches("\\biggl").count(), wide.matches("\\biggr").count());
    assert!(wide.contains("\\biggl("));
}
