//! Each directory of `src` imports only from itself and from the layers below it, and the modules of
//! a directory import each other without a cycle. Comments and unit tests may name any module.

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// From the bottom up.
const LAYERS: [&str; 8] = ["runtime", "game", "model", "engine", "solve", "analysis", "io", "cli"];

/// The segments of a path from the crate root.
type ModulePath = Vec<String>;

/// For each module, the paths inside the crate that it names.
#[derive(Default)]
struct Imports(BTreeMap<ModulePath, Vec<ModulePath>>);

impl Imports {
    fn from_sources() -> Self {
        let mut imports = Self::default();
        LAYERS.iter().for_each(|&layer| imports.read_module(vec![layer.into()]));
        imports
    }

    fn read_module(&mut self, module: ModulePath) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module.join("/"));
        let file = if path.is_dir() { path.join("mod.rs") } else { path.with_extension("rs") };
        for child in self.add_module(&module, &fs::read_to_string(file).unwrap()) {
            self.read_module([module.clone(), vec![child]].concat());
        }
    }

    /// Records the paths in `source`, and returns the child modules that it declares.
    fn add_module(&mut self, module: &[String], source: &str) -> Vec<String> {
        let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code = code.replace("#[cfg(test)]\nmod ", "//").replace("(in ", "(in_");
        let lines = Vec::from_iter(code.lines().map(|line| line.split("//").next().unwrap()));
        let declared = lines.iter().filter_map(|line| line.strip_suffix(';')?.split("mod ").nth(1));
        let children = Vec::from_iter(declared.map(String::from));
        let to_absolute = |path: ModulePath| {
            let super_count = path.iter().take_while(|&segment| segment == "super").count();
            match &path[..] {
                [root, rest @ ..] if root == "crate" => Some(rest.to_vec()),
                [root, _, ..] if super_count > 0 || children.contains(root) => {
                    Some([&module[..module.len() - super_count], &path[super_count..]].concat())
                }
                _ => None,
            }
        };
        let paths = expand_paths(&lines.join("\n")).into_iter().filter_map(to_absolute);
        self.0.insert(module.to_vec(), paths.filter(|path| !path.is_empty()).collect());
        children
    }

    /// The module that defines `path`, through any re-exports.
    fn resolve<'a>(&'a self, path: &'a [String]) -> &'a [String] {
        let length = (1..=path.len()).rfind(|&length| self.0.contains_key(&path[..length]));
        let (module, item) = path.split_at(length.unwrap_or(1));
        let mut imported = self.0.get(module).into_iter().flatten();
        let source = imported.find(|other| other.last() == item.first() && *other != path);
        source.map_or(module, |source| self.resolve(source))
    }

    /// A public re-export, such as `crate::Game`, hides its layer, so it counts as an upward import.
    fn find_upward_imports(&self) -> Vec<String> {
        let rank = |path: &ModulePath| LAYERS.iter().position(|layer| *layer == path[0]);
        let mut violations = Vec::new();
        for (module, paths) in self.0.iter().filter(|(module, _)| module[0] != "cli") {
            for path in
                paths.iter().filter(|path| rank(path).is_none() || rank(path) > rank(module))
            {
                violations.push(format!("{} -> {}", module.join("::"), path.join("::")));
            }
        }
        violations
    }

    /// The sets of sibling modules that import each other, counting their descendants.
    fn find_cycles(&self) -> Vec<Vec<String>> {
        let (mut graph, mut nodes) = (DiGraph::new(), BTreeMap::new());
        for module in self.0.keys() {
            nodes.insert(&module[..], graph.add_node(module.join("::")));
        }
        for (module, paths) in &self.0 {
            for target in paths.iter().map(|path| self.resolve(path)) {
                let fork = module.iter().zip(target).position(|(a, b)| a != b);
                if let Some(fork) = fork.filter(|_| nodes.contains_key(target)) {
                    graph.add_edge(nodes[&module[..=fork]], nodes[&target[..=fork]], ());
                }
            }
        }
        let cycles = tarjan_scc(&graph).into_iter().filter(|component| component.len() > 1);
        cycles.map(|cycle| cycle.into_iter().map(|node| graph[node].clone()).collect()).collect()
    }
}

/// Every path in `code`, with `a::{b, c}` expanded to `a::b` and `a::c`.
fn expand_paths(code: &str) -> Vec<ModulePath> {
    let (mut paths, mut prefixes, mut word) = (Vec::new(), vec![String::new()], String::new());
    for letter in code.chars() {
        if letter.is_alphanumeric() || letter == '_' || letter == ':' {
            word.push(letter);
            continue;
        }
        let path = format!("{}{}", prefixes[prefixes.len() - 1], std::mem::take(&mut word));
        if letter == '{' && path.ends_with("::") {
            prefixes.push(path);
        } else if !path.ends_with("::") {
            paths.push(path.split("::").map(String::from).collect());
        }
        if letter == '}' && prefixes.len() > 1 {
            prefixes.pop();
        }
    }
    paths
}

#[test]
fn no_layer_imports_a_higher_one() {
    assert_eq!(Imports::from_sources().find_upward_imports(), [""; 0]);
}

#[test]
fn no_sibling_modules_import_each_other() {
    assert_eq!(Imports::from_sources().find_cycles(), [[""; 0]; 0]);
}

#[test]
fn an_upward_import_and_a_cycle_through_a_reexport_are_found() {
    let mut imports = Imports::default();
    for (module, source) in [
        ("game", "mod a;\nmod b;\nmod c;\npub use b::{Second, Third};\n"),
        ("game/a", "use super::Third;\nuse crate::io::read;\n/// See crate::cli.\n"),
        ("game/b", "use crate::game::{a::First, c};\n"),
        ("game/c", "use crate::runtime::Error;\n#[cfg(test)]\nmod tests {\nuse super::super::b;"),
    ] {
        imports.add_module(&Vec::from_iter(module.split('/').map(String::from)), source);
    }
    assert_eq!(imports.find_upward_imports(), ["game::a -> io::read"]);
    assert_eq!(imports.find_cycles(), [["game::b", "game::a"]]);
}
