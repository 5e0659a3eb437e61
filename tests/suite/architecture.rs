//! The shape of `src/`: each layer uses only those below it, and within a folder nothing imports itself in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the bottom up. Folders of one layer do not use each other.
const LAYERS: [&[&str]; 9] = [
    &["base"],
    &["algebra", "numerics"],
    &["calculus"],
    &["engine", "formats", "fit"],
    &["api"],
    &["tools"],
    &["output"],
    &["serve"],
    &["cli"],
];

/// The names between the `::` of a path, from the root of the crate.
type ModulePath = Vec<String>;

/// The code of each module, without its comments and its unit tests.
struct Sources(BTreeMap<ModulePath, String>);

impl Sources {
    fn read(&mut self, folder: &Path, module: &[String]) {
        for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = file.file_stem().unwrap().to_str().unwrap();
            let own = if matches!(name, "mod" | "lib") { module.to_vec() } else { [module, &[name.into()]].concat() };
            if file.is_dir() {
                self.read(&file, &own);
            } else if file.extension().is_some_and(|extension| extension == "rs") && name != "main" {
                let text = std::fs::read_to_string(&file).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
                self.0.insert(own, code.filter(|line| !line.trim_start().starts_with("//")).collect());
            }
        }
    }

    /// The module that defines what a path names, through any re-exports.
    fn home(&self, path: &[String]) -> ModulePath {
        let depth = (0..=path.len()).rfind(|&depth| self.0.contains_key(&path[..depth])).unwrap();
        let module = &path[..depth];
        let mut exports = paths_after(&self.0[module], "pub use ").chain(paths_after(&self.0[module], ") use "));
        match exports.find(|export| export.last() == path.get(depth)) {
            Some(export) if self.0.contains_key(&[module, &export[..1]].concat()) => {
                self.home(&[module, &export].concat())
            }
            _ => module.to_vec(),
        }
    }

    /// Where the paths of importer and imported part, one entry of a folder uses another.
    fn uses(&self) -> BTreeMap<ModulePath, BTreeSet<ModulePath>> {
        let mut uses: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (module, code) in &self.0 {
            let parent = &module[..module.len().saturating_sub(1)];
            let relative = paths_after(code, "super::").map(|path| [parent, &path].concat());
            for home in paths_after(code, "crate::").chain(relative).map(|path| self.home(&path)) {
                if let Some(depth) = module.iter().zip(&home).position(|(own, other)| own != other) {
                    uses.entry(module[..=depth].to_vec()).or_default().insert(home[..=depth].to_vec());
                }
            }
        }
        uses
    }
}

/// The paths that follow each `start` in the code. `a::{B, C}` is two of them.
fn paths_after<'a>(code: &'a str, start: &'a str) -> impl Iterator<Item = ModulePath> + 'a {
    code.split(start).skip(1).flat_map(|rest| {
        let (stem, after) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap_or(0));
        let leaves = after.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
        leaves.split(',').map(move |leaf| {
            let path = format!("{stem}{}", leaf.split_whitespace().next().unwrap_or(""));
            path.split("::").map(String::from).collect()
        })
    })
}

fn faults(sources: &Sources) -> Vec<String> {
    let layer = |folder: &str| {
        LAYERS.iter().position(|layer| layer.contains(&folder)).unwrap_or_else(|| panic!("{folder} is in no layer"))
    };
    let mut uses = sources.uses();
    let mut faults = Vec::new();
    for (user, used) in uses.iter().filter(|(user, _)| user.len() == 1) {
        let upwards = used.iter().filter(|used| layer(&used[0]) >= layer(&user[0]));
        faults.extend(upwards.map(|used| format!("{} uses {}, which is not below it", user[0], used[0])));
    }

    // What uses nothing that is left, or is used by nothing that is left, is on no cycle.
    while let Some(free) = uses.keys().find(|&own| {
        !uses[own].iter().any(|used| uses.contains_key(used)) || !uses.values().any(|used| used.contains(own))
    }) {
        uses.remove(&free.clone());
    }
    faults.extend(uses.keys().map(|module| format!("{} is on a cycle", module.join("::"))));
    faults
}

#[test]
fn each_layer_uses_only_those_below_it_and_there_is_no_cycle() {
    let mut sources = Sources(BTreeMap::new());
    sources.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
    assert_eq!(faults(&sources), [""; 0]);
}

#[test]
fn a_long_cycle_and_a_use_from_above_are_found_through_re_exports() {
    let files = [
        ("", "pub use api::Problem;"),
        ("api", "struct Problem;"),
        ("base", "pub(crate) use c::{C, D};"),
        ("base a", "use super::b::B; use crate::Problem;"),
        ("base b", "use super::{C, D};"),
        ("base c", "fn f() { crate::base::a::g() }"),
    ];
    let module = |name: &str| name.split_whitespace().map(String::from).collect();
    let sources = Sources(files.into_iter().map(|(name, code)| (module(name), code.into())).collect());
    let cycle = ["base::a is on a cycle", "base::b is on a cycle", "base::c is on a cycle"];
    assert_eq!(faults(&sources), [&["base uses api, which is not below it"], &cycle[..]].concat());
}
