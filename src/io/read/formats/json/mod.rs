//! The two JSON formats.

mod game;
mod node_link;
mod split;
mod syntax;
mod value;

use crate::io::read::graph::GraphBuilder;
use crate::io::read::settings::{Format, Settings};
use crate::runtime::error::{Error, Result};
use syntax::with_non_numbers_quoted;
use value::Object;

/// A top-level key, the format that it identifies, and the networkx function that loads it.
const UNSUPPORTED_FORMATS: [(&str, &str, &str); 2] = [
    ("elements", "Cytoscape JSON", "cytoscape_graph"),
    ("adjacency", "networkx's adjacency JSON", "adjacency_graph"),
];

/// Reads a game file or node-link JSON, as selected by `settings` or by the top-level keys.
pub fn read<'a>(text: &str, settings: &'a Settings) -> Result<(Format, GraphBuilder<'a>)> {
    let is_node_link = |top: &Object| match settings.input_format {
        Some(format) => format == Format::NodeLink,
        None => top.has("nodes") && !["players", "defaults"].iter().any(|key| top.has(key)),
    };
    let repaired;
    let top = match Object::from_document(text) {
        Ok(top) => top,
        // Python's NaN is harmless in an attribute that nothing uses.
        Err(error) => {
            repaired = with_non_numbers_quoted(text);
            Object::from_document(&repaired).ok().filter(is_node_link).ok_or(error)?
        }
    };
    for (key, format, function) in UNSUPPORTED_FORMATS {
        if top.has(key) && !top.has("players") {
            return Err(Error::input(format!(
                "this is {format}, which bnpg does not read; in Python, pass \
                 networkx.{function}(json.load(file)) to bnpg.Game.from_networkx, or export it as GraphML"
            )));
        }
    }
    match is_node_link(&top) {
        true => Ok((Format::NodeLink, node_link::read(&top, settings)?)),
        false => Ok((Format::Game, game::read(&top, settings)?)),
    }
}
