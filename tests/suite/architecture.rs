//! The shape of `src/`: no two files import each other, and no two types share a name.
//!
//! A file imports another if it names something that the other defines, whatever re-exports the
//! path goes through. Declaring a module or re-exporting from it is no import, and unit tests are
//! left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names between the `::` of a path.
type Segments = Vec<String>;

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_word(token: &str) -> bool {
    token.starts_with(is_word_char)
}

/// The length of the comment, string or character that starts the text, if one does.
fn inert_length(text: &str) -> Option<usize> {
    let through = |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    if text.starts_with("//") {
        return Some(through(2, "\n"));
    }
    if text.starts_with("/*") {
        return Some(through(2, "*/"));
    }
    if let Some(raw) = text.strip_prefix('r').or_else(|| text.strip_prefix("br")) {
        let quoted = raw.trim_start_matches('#');
        let hashes = &raw[..raw.len() - quoted.len()];
        return quoted.starts_with('"').then(|| through(text.len() - quoted.len() + 1, &format!("\"{hashes}")));
    }

    // A lifetime starts like a character, but is not closed.
    let is_character = text.starts_with("'\\") || (text.starts_with('\'') && text.chars().nth(2) == Some('\''));
    if !is_character && !text.starts_with('"') {
        return None;
    }
    let mut chars = text.char_indices();
    let (_, quote) = chars.next()?;
    while let Some((at, c)) = chars.next() {
        if c == quote {
            return Some(at + 1);
        } else if c == '\\' {
            chars.next();
        }
    }
    None
}

/// Words, `::` and single marks.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(len) = inert_length(text) {
            text = &text[len..];
            continue;
        }
        let len = match first {
            ':' if text.starts_with("::") => 2,
            _ if is_word_char(first) => text.find(|c| !is_word_char(c)).unwrap_or(text.len()),
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() {
            tokens.push(&text[..len]);
        }
        text = &text[len..];
    }
    tokens
}

/// The number of tokens up to the `;` or the `}` that ends an item.
fn item_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    for (k, &token) in tokens.iter().enumerate() {
        match token {
            "{" | "(" | "[" => depth += 1,
            "}" | ")" | "]" => depth -= 1,
            _ => {}
        }
        if depth <= 0 && matches!(token, ";" | "}") {
            return k + 1;
        }
    }
    tokens.len()
}

/// One leaf of a `use` declaration.
struct Binding {
    name: String,
    path: Segments,
}

/// The leaves of a `use` declaration, given the tokens after the keyword.
fn use_tree(tokens: &[&str]) -> Vec<Binding> {
    let mut bindings = Vec::new();
    let mut path = Segments::new();
    let mut stems = Vec::new();
    let mut name = None;
    let mut tokens = tokens.iter().copied();
    while let Some(token) = tokens.next() {
        match token {
            "::" => {}
            "{" => stems.push(path.len()),
            "as" => name = tokens.next().map(String::from),
            "self" if !path.is_empty() => name = path.last().cloned(),
            "," | "}" | ";" => {
                if let Some(name) = name.take() {
                    bindings.push(Binding { name, path: path.clone() });
                }
                if token == "}" {
                    stems.pop();
                }
                path.truncate(stems.last().copied().unwrap_or(0));
            }
            _ => {
                path.push(token.into());
                name = Some(token.into());
            }
        }
    }
    bindings
}

/// What one file declares and names.
#[derive(Default)]
struct Module {
    file: String,
    bindings: Vec<Binding>,
    /// The paths in its code and in its private `use` declarations.
    paths: Vec<Segments>,
    types: Vec<String>,
}

impl Module {
    fn parse(file: &str, text: &str) -> Self {
        let mut module = Self { file: file.into(), ..Self::default() };
        let tokens = tokens(text);
        let mut depth = 0;
        let mut at = 0;
        while at < tokens.len() {
            let previous = if at > 0 { tokens[at - 1] } else { "" };
            let rest = &tokens[at..];
            at += match *rest {
                ["#", "[", "cfg", "(", "test", ")", "]", ..] => item_length(rest),
                ["use", next, ..] if next != "<" => module.read_use(rest, matches!(previous, "pub" | ")")),
                // An alias inside braces is an associated type, whose name its trait chooses.
                ["type", ..] if depth > 0 => 2,
                ["struct" | "enum" | "union" | "trait" | "type", name, ..] if is_word(name) => {
                    module.types.push(name.into());
                    2
                }
                [word, ..] if is_word(word) && !matches!(previous, "." | "::" | "mod" | "fn") => module.read_path(rest),
                _ => {
                    depth += i32::from(rest[0] == "{") - i32::from(rest[0] == "}");
                    1
                }
            };
        }
        module
    }

    /// Returns the number of tokens read.
    fn read_use(&mut self, tokens: &[&str], is_reexport: bool) -> usize {
        let len = 1 + tokens.iter().position(|&token| token == ";").expect("the end of a `use`");
        for binding in use_tree(&tokens[1..len]) {
            if !is_reexport {
                self.paths.push(binding.path.clone());
            }
            self.bindings.push(binding);
        }
        len
    }

    /// Returns the number of tokens read.
    fn read_path(&mut self, tokens: &[&str]) -> usize {
        let mut path = vec![tokens[0].to_string()];
        let mut len = 1;
        while let ["::", word, ..] = tokens[len..]
            && is_word(word)
        {
            path.push(word.into());
            len += 2;
        }
        self.paths.push(path);
        len
    }
}

/// Where a path leads.
enum Target {
    Module(Segments),
    /// Something that this module defines.
    ItemOf(Segments),
}

/// The modules of a crate, by their paths from its root.
struct Tree(BTreeMap<Segments, Module>);

impl Tree {
    /// From the path under `src/` and the text of each file.
    fn new<S: AsRef<str>>(files: &[(S, S)]) -> Self {
        let mut modules = BTreeMap::new();
        for (file, text) in files {
            let file = file.as_ref();
            let names = file.trim_end_matches(".rs").split('/').filter(|&name| name != "mod" && file != "lib.rs");
            modules.insert(names.map(String::from).collect(), Module::parse(file, text.as_ref()));
        }
        Self(modules)
    }

    fn of_this_crate() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let mut files = Vec::new();
        let mut pending = vec![root.clone()];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let file = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
                files.push((file, std::fs::read_to_string(&path).unwrap()));
            }
        }
        Self::new(&files)
    }

    /// Follows a path that is written in `module`. A name from another crate counts as an item of
    /// the module that brings it in.
    fn resolve(&self, module: &[String], path: &[String]) -> Target {
        let mut scope = module.to_vec();
        for (k, name) in path.iter().enumerate() {
            match name.as_str() {
                "crate" => scope.clear(),
                "super" => drop(scope.pop()),
                "self" => {}
                _ => match self.look_up(&scope, name, k + 1 == path.len()) {
                    Target::Module(inner) => scope = inner,
                    item => return item,
                },
            }
        }
        Target::Module(scope)
    }

    /// A module and a function that is re-exported from it may share a name. Only the last name of
    /// a path can mean the function.
    fn look_up(&self, scope: &[String], name: &str, is_last: bool) -> Target {
        let child = [scope, &[name.into()]].concat();
        let is_child = self.0.contains_key(&child);
        match self.0[scope].bindings.iter().find(|binding| binding.name == name) {
            Some(binding) if is_child && is_last && binding.path.len() > 1 => self.resolve(scope, &binding.path),
            _ if is_child => Target::Module(child),
            Some(binding) if binding.path[0] != name => self.resolve(scope, &binding.path),
            _ => Target::ItemOf(scope.to_vec()),
        }
    }

    /// The files that define what a module names.
    fn imports(&self, module: &[String]) -> BTreeSet<&str> {
        let defining_file = |path: &Segments| match self.resolve(module, path) {
            Target::ItemOf(owner) => Some(self.0[&owner].file.as_str()),
            Target::Module(_) => None,
        };
        self.0[module].paths.iter().filter_map(defining_file).collect()
    }

    /// Each pair of files that import each other, as `a.rs <-> b.rs`.
    fn mutual_imports(&self) -> Vec<String> {
        let imports: BTreeMap<_, _> =
            self.0.iter().map(|(path, module)| (module.file.as_str(), self.imports(path))).collect();
        let mut pairs = Vec::new();
        for (file, others) in &imports {
            for other in others.iter().filter(|&other| file < other && imports[other].contains(file)) {
                pairs.push(format!("{file} <-> {other}"));
            }
        }
        pairs
    }

    /// The files that import a whole module of the crate by `*`, which hides what they use of it.
    fn glob_imports(&self) -> Vec<&str> {
        let is_glob = |module: &[String], binding: &Binding| {
            let stem = &binding.path[..binding.path.len() - 1];
            binding.name == "*" && matches!(self.resolve(module, stem), Target::Module(_))
        };
        let modules = self.0.iter().filter(|(path, module)| module.bindings.iter().any(|b| is_glob(path, b)));
        modules.map(|(_, module)| module.file.as_str()).collect()
    }

    /// Each name of several types, as `Name: a.rs, b.rs`.
    fn shared_type_names(&self) -> Vec<String> {
        let mut files: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for module in self.0.values() {
            for name in &module.types {
                files.entry(name).or_default().push(&module.file);
            }
        }
        files.retain(|_, files| files.len() > 1);
        files.iter().map(|(name, files)| format!("{name}: {}", files.join(", "))).collect()
    }
}

#[test]
fn no_two_files_import_each_other() {
    let tree = Tree::of_this_crate();
    assert!(tree.imports(&["expr".into(), "arena".into()]).contains("expr/node.rs"), "a known import is not seen");
    let globs = tree.glob_imports();
    assert!(globs.is_empty(), "name what these files import, in place of `*`: {globs:?}");
    let pairs = tree.mutual_imports();
    assert!(pairs.is_empty(), "move what these files share to a file of its own:\n{}", pairs.join("\n"));
}

#[test]
fn no_two_types_share_a_name() {
    let names = Tree::of_this_crate().shared_type_names();
    assert!(names.is_empty(), "give each of these types a name of its own:\n{}", names.join("\n"));
}

/// A crate in which `shapes/circle.rs` imports `pen.rs`, with more text for two of its files.
fn made_up(pen: &str, shapes: &str) -> Tree {
    let shapes = format!("mod circle; pub(crate) use circle::{{Circle, area as size}}; {shapes}");
    Tree::new(&[
        ("lib.rs", "mod pen; mod shapes; pub use pen::Pen;"),
        ("pen.rs", &format!("pub struct Pen; {pen}")),
        ("shapes/mod.rs", &shapes),
        ("shapes/circle.rs", "use super::UNIT; pub struct Circle(crate::Pen); pub fn area() {}"),
    ])
}

#[test]
fn a_mutual_import_is_found_however_it_is_written() {
    for pen in [
        "use crate::shapes::Circle;",
        "use super::{shapes::{circle::Circle as Round}};",
        "fn draw() { crate::shapes::size() }",
        "use crate::shapes::{self}; fn draw<'a>(_: char) { ['\"', '\\'']; shapes::Circle::new() }",
        "#[cfg(test)] mod tests { fn check() {} } use crate::shapes::Circle;",
    ] {
        assert_eq!(made_up(pen, "").mutual_imports(), ["pen.rs <-> shapes/circle.rs"], "{pen}");
    }
    for shapes in ["const UNIT: Circle = todo!();", "const UNIT: () = circle::area();"] {
        assert_eq!(made_up("", shapes).mutual_imports(), ["shapes/circle.rs <-> shapes/mod.rs"], "{shapes}");
    }
    assert_eq!(made_up("use crate::shapes::*; use rayon::prelude::*;", "").glob_imports(), ["pen.rs"]);
}

#[test]
fn reexports_comments_strings_and_unit_tests_are_no_imports() {
    for pen in [
        "use crate::shapes::UNIT;",
        "/// See [`crate::shapes::Circle`].",
        r##"const NAMES: [&str; 2] = ["\" crate::shapes::Circle", r#"" crate::shapes::Circle"#];"##,
        "#[cfg(test)] mod tests { use crate::shapes::Circle; }",
    ] {
        assert_eq!(made_up(pen, "const UNIT: f64 = 1.0;").mutual_imports(), [""; 0], "{pen}");
    }
}

#[test]
fn a_shared_type_name_is_found() {
    for pen in ["enum Circle {}", "type Circle = f64;", "fn draw() { struct Circle; }"] {
        assert_eq!(made_up(pen, "").shared_type_names(), ["Circle: pen.rs, shapes/circle.rs"], "{pen}");
    }
    assert_eq!(made_up("impl Draw for Pen { type Circle = f64; }", "").shared_type_names(), [""; 0]);
}
