//! GraphML, under any namespace or none. Nested graphs are flattened.

use super::graph_selector::GraphSelector;
use super::nodes::{Attribute, IdSelector, NodeRegistry};
use super::xml::{self, Dialect, get_attributes, require_attribute};
use crate::io::read::graph::{Direction, GraphBuilder};
use crate::io::read::settings::Settings;
use crate::io::write::GRAPHML_PROLOGUE;
use crate::runtime::error::{Error, Result, quoted};
use quick_xml::events::BytesStart;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub fn read<'a>(text: &str, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    let id_selector = IdSelector::new(settings, &["name", "id"]).preferring_keys();
    let ((keys, groups), selector) = (Default::default(), GraphSelector::new(settings));
    let mut nodes = NodeRegistry::new(text, id_selector, settings);
    // A file written by bnpg is a game, whose directions and weights need no option.
    let mut word_pairs = text.split_whitespace().zip(GRAPHML_PROLOGUE.split_whitespace());
    let is_game = word_pairs.all(|(actual, expected)| actual == expected);
    (nodes.builder.attributes.is_game, nodes.builder.attributes.has_unit_default) =
        (is_game, is_game);
    let mut document = Document { nodes, keys, groups, selector };
    xml::walk(text, &mut document)?;
    if document.selector.is_empty() {
        return Err(Error::input("there is no <graph> element; is this GraphML?"));
    }
    document.selector.finish("graph")?;
    // A yEd group node is a player only if an edge ends at it.
    for Node { id, attributes, offset, .. } in document.groups {
        if document.nodes.contains_key(&id) {
            document.nodes.declare(&id, &attributes, offset)?;
        }
    }
    document.nodes.finish()
}

enum Element {
    Root,
    Key {
        name: String,
        owner: Option<String>,
    },
    Default,
    Graph {
        directed: bool,
    },
    Node(Box<Node>),
    Edge {
        ends: (u32, u32),
        directed: bool,
        attributes: Vec<Attribute<'static>>,
    },
    Data {
        name: String,
    },
    /// Within a graph that is not the chosen one.
    Unread,
    Other,
}

struct Node {
    id: String,
    attributes: Vec<Attribute<'static>>,
    offset: usize,
    is_group: bool,
}

struct Document<'a, 'text> {
    nodes: NodeRegistry<'a, 'text>,
    /// The attribute name of each key.
    keys: FxHashMap<String, String>,
    groups: Vec<Node>,
    selector: GraphSelector<'a>,
}

impl Dialect for Document<'_, '_> {
    type Element = Element;

    fn start(
        &mut self,
        tag: &BytesStart,
        parent: Option<&Element>,
        offset: usize,
    ) -> Result<Element> {
        let name = tag.local_name().into_inner();
        Ok(match (parent, name) {
            (Some(Element::Unread), _) => Element::Unread,
            (None, "graphml") => Element::Root,
            (None, _) => {
                let message =
                    format!("the XML is {}, not GraphML; export it as GraphML", quoted(name));
                return Err(Error::input(message));
            }
            (Some(Element::Root), "key") => {
                let [id, name, owner] = get_attributes(tag, ["id", "attr.name", "for"])?;
                let id = require_attribute(id, "id", tag)?.into_owned();
                let name = name.map_or_else(|| id.clone(), Cow::into_owned);
                self.keys.insert(id, name.clone());
                Element::Key {
                    name,
                    owner: owner.filter(|owner| owner != "all").map(Cow::into_owned),
                }
            }
            (Some(Element::Key { .. }), "default") => Element::Default,
            (Some(parent @ (Element::Root | Element::Node(_) | Element::Edge { .. })), "graph") => {
                let [id, edges] = get_attributes(tag, ["id", "edgedefault"])?;
                if matches!(parent, Element::Root)
                    && !self.selector.select_next(&id.unwrap_or_default())
                {
                    return Ok(Element::Unread);
                }
                let directed = edges.is_some_and(|default| default == "directed");
                self.nodes.builder.is_directed_game =
                    directed && self.nodes.builder.attributes.is_game;
                Element::Graph { directed }
            }
            (Some(Element::Graph { .. }), "node") => {
                let [id, folder_type] = get_attributes(tag, ["id", "yfiles.foldertype"])?;
                let (id, is_group) =
                    (require_attribute(id, "id", tag)?.into(), folder_type.is_some());
                Element::Node(Box::new(Node { id, attributes: Vec::new(), offset, is_group }))
            }
            (Some(&Element::Graph { directed }), "edge") => {
                let [a, b, own] = get_attributes(tag, ["source", "target", "directed"])?;
                let (a, b) =
                    (require_attribute(a, "source", tag)?, require_attribute(b, "target", tag)?);
                let directed = own.map_or(directed, |own| own == "true" || own == "1");
                let ends = self.nodes.resolve_ends([&a, &b], offset)?;
                Element::Edge { ends, directed, attributes: Vec::new() }
            }
            (Some(Element::Graph { .. }), "hyperedge") => {
                return Err(Error::input("a hyperedge has no meaning here; write it as edges"));
            }
            (Some(Element::Root | Element::Node(_) | Element::Edge { .. }), "node" | "edge") => {
                return Err(Error::input(format!("move this <{name}> directly into a <graph>")));
            }
            (Some(Element::Node(_) | Element::Edge { .. }), "data") => {
                let [key] = get_attributes(tag, ["key"])?;
                let key = key.unwrap_or_default();
                Element::Data { name: self.keys.get(&*key).map_or(&*key, String::as_str).into() }
            }
            (_, "NodeLabel") => Element::Data { name: "label".into() },
            _ => Element::Other,
        })
    }

    fn end(&mut self, element: Element, content: &str, open: &mut [Element]) -> Result<()> {
        let is_owner = |parent: &&mut Element| {
            matches!(parent, Element::Key { .. } | Element::Node(_) | Element::Edge { .. })
        };
        match (element, open.iter_mut().rfind(is_owner)) {
            (Element::Data { name }, Some(Element::Node(node))) => {
                node.attributes.push((name.into(), content.to_owned().into()));
            }
            (Element::Data { name }, Some(Element::Edge { attributes, .. })) => {
                attributes.push((name.into(), content.to_owned().into()));
            }
            (Element::Default, Some(Element::Key { name, owner })) => {
                let applies_to = |kind: &str| owner.as_ref().is_none_or(|owner| owner == kind);
                if applies_to("edge") {
                    self.nodes.set_edge_default(name, content)?;
                }
                if applies_to("node") {
                    self.nodes.set_default(name, content)?;
                }
            }
            (Element::Node(node), _) if node.is_group => self.groups.push(*node),
            (Element::Node(node), _) => {
                self.nodes.declare(&node.id, &node.attributes, node.offset)?
            }
            (Element::Edge { ends, directed, attributes }, _) => {
                self.nodes.add_edge(ends, Direction::declared(directed), attributes.iter())?;
            }
            _ => {}
        }
        Ok(())
    }
}
