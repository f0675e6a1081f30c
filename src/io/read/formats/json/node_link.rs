//! Node-link JSON, as networkx, D3, Gephi and graphology have it.

use super::value::{Object, Value};
use crate::io::read::formats::nodes::{Attribute, IdSelector, NodeRegistry};
use crate::io::read::graph::{Direction, GraphBuilder};
use crate::io::read::settings::Settings;
use crate::io::read::text::numbers::Literal;
use crate::io::read::text::offset;
use crate::runtime::error::Result;
use std::borrow::Cow;

pub fn read<'a, 'text>(top: &Object<'text>, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    let text = top.whole.document;
    let node_list = top.get("nodes")?.ok_or_else(|| top.missing_key_error("nodes"))?;
    let links = match (top.get("links")?, top.get("edges")?) {
        (Some(_), Some(edges)) => return Err(edges.error("keep either \"links\" or \"edges\"")),
        (links, edges) => links.or(edges).ok_or_else(|| top.missing_key_error("edges"))?,
    };
    // Gephi generates numeric keys, and stores the names in the labels.
    let options = top.get("options")?.and_then(|options| options.object("").ok());
    let labels: &[_] = if options.is_some() { &["label"] } else { &[] };
    let mut nodes = NodeRegistry::new(text, IdSelector::new(settings, labels), settings);
    let (mut keys, mut has_ids) = (Vec::new(), false);
    node_list.for_each("a list of nodes", |node| {
        let (id, attributes) = match node.raw.starts_with('{') {
            true => parse_node(&node.object("a node")?)?,
            false => (Some(parse_key(node)?), Vec::new()),
        };
        has_ids |= id.is_some();
        let id = id.unwrap_or_else(|| keys.len().to_string().into());
        nodes.declare(&id, &attributes, offset(text, node.raw))?;
        keys.push(id);
        Ok(())
    })?;
    // D3, and networkx before version 2, refer to nodes by index. With integer ids that would be
    // ambiguous.
    let by_position = keys.iter().all(|key| key.parse::<i128>().is_err());
    let end = |end: Value<'text>| {
        if !has_ids && end.is_string() {
            return Err(
                end.error("this names a node, but the nodes have no ids; give each an \"id\"")
            );
        }
        let position = end.raw.parse::<usize>().ok().filter(|_| by_position);
        position.and_then(|index| keys.get(index).cloned()).map_or_else(|| parse_key(end), Ok)
    };
    let kind = options.map_or(Ok(None), |options| options.get("type"))?;
    let graph = top.get("graph")?.and_then(|graph| graph.object("").ok());
    let is_directed = get_flag(top, "directed")?
        .or(graph.map_or(Ok(None), |graph| get_flag(&graph, "directed"))?)
        .unwrap_or(kind.is_some_and(|kind| kind.raw != "\"undirected\""));
    links.for_each("a list of edges", |link| {
        let link = link.object("an edge, an object with a source and a target,")?;
        let side = |name| end(link.get(name)?.ok_or_else(|| link.missing_key_error(name))?);
        let ends = nodes
            .resolve_ends([&side("source")?, &side("target")?], offset(text, link.whole.raw))?;
        let is_undirected = get_flag(&link, "undirected")? == Some(true);
        let is_arc = get_flag(&link, "directed")?.unwrap_or(is_directed && !is_undirected);
        let direction = Direction::declared(is_arc);
        let mut attributes = Vec::new();
        each_attribute(&link, |name, value| {
            let is_structure = ["source", "target", "directed", "undirected", "attributes", "data"]
                .contains(&&**name);
            if !is_structure && value.raw != "null" {
                attributes.push((name.clone(), value.raw.trim_matches('"').into()));
            }
            Ok(())
        })?;
        nodes.add_edge(ends, direction, attributes.iter())
    })?;
    nodes.finish()
}

/// The member `name` as a Boolean, which may be 1, a string, or in a list as R's jsonlite writes it.
fn get_flag(object: &Object, name: &str) -> Result<Option<bool>> {
    let Some(value) = object.get(name)?.filter(|value| value.raw != "null") else {
        return Ok(None);
    };
    let text = value.raw.trim_matches(|letter: char| !letter.is_alphanumeric());
    let literal =
        Literal::parse_or_boolean(text).map_err(|_| value.expected_error("true or false"))?;
    Ok(Some(literal.value != 0.into()))
}

/// Visits the members of a node or an edge, and those that it nests under `attributes` or `data`.
fn each_attribute<'a>(
    object: &Object<'a>,
    mut visit: impl FnMut(&Cow<'a, str>, Value<'a>) -> Result<()>,
) -> Result<()> {
    let nested =
        object.get("attributes")?.or(object.get("data")?).and_then(|nested| nested.object("").ok());
    let mut members = object.members.iter().chain(nested.iter().flat_map(|nested| &nested.members));
    members.try_for_each(|(name, value)| visit(name, *value))
}

/// The id, if there is one, and the attributes.
fn parse_node<'a>(node: &Object<'a>) -> Result<(Option<Cow<'a, str>>, Vec<Attribute<'a>>)> {
    let mut attributes = Vec::new();
    each_attribute(node, |name, value| {
        attributes.extend((value.raw != "null").then_some((name.clone(), value.text()?)));
        Ok(())
    })?;
    let id = node.get("id")?.or(node.get("name")?).or(node.get("key")?);
    Ok((id.map(parse_key).transpose()?, attributes))
}

/// A Python tuple arrives as a list, and is named as in networkx's other formats: `(0, 1)`.
fn parse_key(value: Value<'_>) -> Result<Cow<'_, str>> {
    if value.raw == "null" || value.raw.starts_with('{') {
        return Err(value.expected_error("the id of a node"));
    }
    if !value.raw.starts_with('[') {
        return value.text();
    }
    let mut parts = Vec::new();
    value.for_each("an id", |part| {
        parts.push(part.raw.lines().map(str::trim).collect::<String>());
        Ok(())
    })?;
    Ok(format!("({})", parts.join(", ")).into())
}
