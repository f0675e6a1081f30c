//! GraphML for Gephi, networkx and igraph, with payoffs and an answer as node attributes.

use super::text::escape_xml;
use super::{AssessedProfile, Marginals, unwritable};
use crate::game::{Game, Network, Payoffs};
use rustc_hash::FxHashSet;
use std::io::{self, Write};

/// The first lines, up to the key of the first attribute. The reader knows a game by them, so they
/// must stay as every release has written them.
pub(crate) const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="label" for="node" attr.name="label" attr.type="string"/>"#;

/// A node attribute: its name, its GraphML type, and the value of each player who has one.
type Attribute<'a> = (&'static str, &'static str, Box<dyn Fn(usize) -> Option<String> + 'a>);

/// Writes `network`, with the payoffs of `game`, the outcome of `assessed` and `marginals` if given.
pub(crate) fn graphml(
    w: &mut dyn Write,
    network: &Network,
    game: Option<&Game>,
    assessed: Option<&AssessedProfile>,
    marginals: Option<&Marginals>,
) -> io::Result<()> {
    let ids: Vec<_> = (0..network.players()).map(|player| escape_xml(network.id(player))).collect();
    let mut seen = FxHashSet::default();
    if let Some(id) = ids.iter().find(|id| !seen.insert(*id)) {
        return Err(unwritable(format!(
            "XML cannot hold control characters, and with them spelt out two players are called \
             {id}; rename one"
        )));
    }
    let mut attributes: Vec<Attribute> =
        vec![("label", "string", Box::new(|v| Some(ids[v].to_string())))];
    attributes.extend(game.into_iter().flat_map(game_attributes));
    attributes.extend(assessed.into_iter().flat_map(profile_attributes));
    attributes.extend(marginals.into_iter().flat_map(marginal_attributes));

    writeln!(w, "{PROLOGUE}")?;
    for (name, kind, _) in &attributes[1..] {
        writeln!(w, r#"  <key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>"#)?;
    }
    if network.is_weighted() {
        let kind = attribute_type(network.edges().map(|(a, b)| network.weight(a, b).to_string()));
        writeln!(w, r#"  <key id="weight" for="edge" attr.name="weight" attr.type="{kind}"/>"#)?;
    }
    let edges = if network.is_directed() { "directed" } else { "undirected" };
    writeln!(w, r#"  <graph edgedefault="{edges}">"#)?;
    for (player, id) in ids.iter().enumerate() {
        writeln!(w, r#"    <node id="{id}">"#)?;
        for (name, _, value) in &attributes {
            if let Some(value) = value(player) {
                writeln!(w, r#"      <data key="{name}">{value}</data>"#)?;
            }
        }
        writeln!(w, "    </node>")?;
    }
    for (a, b) in network.edges() {
        write!(w, r#"    <edge source="{}" target="{}""#, ids[a], ids[b])?;
        match network.is_weighted() {
            true => writeln!(w, r#"><data key="weight">{}</data></edge>"#, network.weight(a, b))?,
            false => writeln!(w, "/>")?,
        }
    }
    writeln!(w, "  </graph>\n</graphml>")
}

/// The type of an attribute with these `numbers`. A fraction is no double.
fn attribute_type(mut numbers: impl Iterator<Item = String>) -> &'static str {
    if numbers.any(|number| number.contains('/')) { "string" } else { "double" }
}

/// These stay exact, so that the file reads back as the same game.
fn game_attributes(game: &Game) -> Vec<Attribute<'_>> {
    let stated = move |player, key: &str| match (game.payoffs(player), key) {
        (Payoffs::BenefitLessCost { cost, .. }, "cost") => Some(cost.to_string()),
        (Payoffs::BenefitLessCost { benefit: table, .. }, "benefit")
        | (Payoffs::ByAction { abstain: table, .. }, "abstain")
        | (Payoffs::ByAction { invest: table, .. }, "invest") => Some(table.to_string()),
        (_, "own_weight") if game.own_weight(player) != 1.into() => {
            Some(game.own_weight(player).to_string())
        }
        _ => None,
    };
    let values = move |key| (0..game.players()).filter_map(move |player| stated(player, key));
    let attribute = |key: &'static str| -> Attribute {
        let is_number = ["cost", "own_weight"].contains(&key);
        (
            key,
            if is_number { attribute_type(values(key)) } else { "string" },
            Box::new(move |v| stated(v, key)),
        )
    };
    let keys = ["cost", "benefit", "abstain", "invest", "own_weight"].into_iter();
    keys.filter(|key| values(key).next().is_some()).map(attribute).collect()
}

fn profile_attributes(assessed: &AssessedProfile) -> [Attribute<'_>; 3] {
    // Java and Python both read an overflow as infinity, but only under this name.
    let double = |value: f64| Some(value.to_string().replace("inf", "Infinity"));
    let action = |v: usize| Some(if assessed.profile[v] { "invest" } else { "abstain" }.into());
    [
        ("action", "string", Box::new(action)),
        ("payoff", "double", Box::new(move |v| double(assessed.assessment.payoffs[v].to_f64()))),
        ("gain", "double", Box::new(move |v| double(assessed.gain(v).map_or(0.0, |g| g.to_f64())))),
    ]
}

/// The exact number is text, for it outgrows GraphML's integers.
fn marginal_attributes(marginals: &Marginals) -> [Attribute<'_>; 2] {
    let share = Box::new(|v: usize| Some(format!("{:?}", marginals.shares[v].share)));
    let error = Box::new(|v: usize| Some(format!("{:?}", marginals.shares[v].standard_error)));
    match marginals.exact() {
        Some(exact) => [
            ("equilibria", "string", Box::new(|v| Some(exact[v].to_string()))),
            ("share", "double", share),
        ],
        None => [("estimated_share", "double", share), ("standard_error", "double", error)],
    }
}
