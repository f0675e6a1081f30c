//! Detects unsupported formats, so that none is misread as an edge list.

use rustc_hash::FxHashSet;

const GEPHI_SUGGESTION: &str = "open it in Gephi and export it as GraphML";

/// The name of the format of `text`, and how to convert it. `head` has its first non-comment lines,
/// in lower case.
pub fn detect_format(text: &str, head: &[String]) -> Option<(&'static str, &'static str)> {
    let [first, second] = [0, 1].map(|position| head.get(position).map_or("", String::as_str));
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with(prefix));
    let opens = first.contains('{') && !first.contains("{'") && !first.ends_with("{}");
    let mut words = first.split([' ', ',', '\t', '=']).filter(|word| !word.is_empty());
    let is_dl = words.next() == Some("dl")
        && words.next().is_none_or(|word| ["n", "nr", "nm", "format"].contains(&word))
        && (first.contains('=') || head.iter().any(|line| line.contains('=') || line == "data:"));
    Some(if starts(&["graph", "digraph", "strict "]) && (opens || second.starts_with('{')) {
        ("Graphviz DOT", "export it as GraphML from Gephi, or as GML with Graphviz's gv2gml")
    } else if is_dl {
        ("UCINET DL", "save it as a Pajek file in UCINET, or export it as GraphML from Gephi")
    } else if starts(&["nodedef>"]) {
        ("GUESS GDF", GEPHI_SUGGESTION)
    } else if starts(&["*node data", "*tie data", "*node properties"]) {
        ("Netdraw VNA", GEPHI_SUGGESTION)
    } else if starts(&["leda.graph"]) {
        ("LEDA", "load it with networkx's read_leda and export it as GraphML")
    } else if is_tgf(text) {
        ("Trivial Graph Format (TGF)", "open it in yEd or Gephi and export it as GraphML")
    } else if is_lgl(text) {
        ("LGL", "load it with igraph's Read_Lgl and export it as GraphML")
    } else if is_graph6(text) {
        (
            "graph6 or sparse6",
            "load it with networkx's read_graph6 or read_sparse6 and export it as GraphML",
        )
    } else if is_multiline(text) {
        (
            "a multiline adjacency list",
            "load it with networkx's read_multiline_adjlist and export it as GraphML",
        )
    } else {
        return None;
    })
}

/// Nodes, each listed once, then a line with `#` alone, then edges between them.
fn is_tgf(text: &str) -> bool {
    let mut nodes = FxHashSet::default();
    let mut lines = text.lines().map(str::split_whitespace);
    let mut words = lines.by_ref().filter_map(|mut words| Some((words.next()?, words.next())));
    let end = words.find(|(first, _)| {
        first.starts_with('#') || !nodes.insert(*first) || nodes.len() > 100_000
    });
    let mut edges = words.take(20).peekable();
    end == Some(("#", None))
        && edges.peek().is_some()
        && edges.all(|(a, b)| nodes.contains(a) && b.is_some_and(|b| nodes.contains(b)))
}

/// LGL starts each adjacency list with `# player`, which looks like a comment.
fn is_lgl(text: &str) -> bool {
    let lines = || text.lines().take(1000);
    let heads =
        lines().filter_map(|line| line.strip_prefix("# ")).filter(|head| !head.contains(' '));
    let is_listed = |head: &&str| lines().any(|line| line.split(' ').next() == Some(head));
    text.starts_with("# ") && heads.take(20).filter(is_listed).count() > 2
}

/// A line of the characters from `?` to `~`: the number of vertices, then a bit for each pair.
fn is_graph6(text: &str) -> bool {
    let line = text.lines().next().unwrap_or_default().trim_end();
    let is_encoded = |code: &str| code.bytes().all(|byte| (63..=126).contains(&byte));
    let digits: Vec<_> =
        line.bytes().take(4).map(|byte| usize::from(byte.wrapping_sub(63))).collect();
    let (vertices, start) = match digits[..] {
        [63, high, middle, low] => (high << 12 | middle << 6 | low, 4),
        [vertices, _, ..] => (vertices, 1),
        _ => return false,
    };
    let length = start + (vertices * vertices.saturating_sub(1) / 2).div_ceil(6);
    let is_sparse = line.strip_prefix([':', '&']).is_some_and(is_encoded);
    let all_encoded =
        || text.lines().take(20).all(|line| is_encoded(line.trim_start_matches([':', '&'])));
    [">>graph6<<", ">>sparse6<<", ">>digraph6<<"].iter().any(|prefix| line.starts_with(prefix))
        || (is_sparse || line.len() == length) && all_encoded()
}

/// networkx writes a node and its degree, then a line for each neighbour and its data.
fn is_multiline(text: &str) -> bool {
    let is_neighbour =
        |line: &str| line.split(' ').nth(1).is_some_and(|word| word.starts_with('{'));
    text.lines().take(3).any(|line| line.starts_with("# GMT "))
        && text.lines().take(100).any(is_neighbour)
}
