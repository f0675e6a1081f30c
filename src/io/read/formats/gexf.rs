//! GEXF, as Gephi and networkx write it. Nested nodes are flattened. Times are ignored, so an edge whose
//! weight changes is listed once for each value.

use super::nodes::{Attribute, IdSelector, NodeRegistry};
use super::xml::{self, Dialect, get_attributes, require_attribute};
use crate::io::read::graph::{Direction, GraphBuilder};
use crate::io::read::settings::Settings;
use crate::io::read::text::names::normalize_name;
use crate::runtime::error::{Error, Result};
use quick_xml::events::BytesStart;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

const WEIGHT: &str = "weight";

pub fn read<'a>(text: &str, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    let mut nodes = NodeRegistry::new(text, IdSelector::new(settings, &["label"]), settings);
    // The schema declares it, and Gephi omits a weight of 1.
    nodes.builder.attributes.has_unit_default = true;
    let mut document = Document { nodes, titles: Default::default(), directed: None };
    xml::walk(text, &mut document)?;
    match document.directed {
        Some(_) => document.nodes.finish(),
        None => Err(Error::input("there is no <graph> element; is this GEXF?")),
    }
}

enum Element {
    Attributes {
        is_for_edges: bool,
    },
    Attribute {
        title: String,
        is_for_edges: bool,
    },
    Default,
    Node {
        id: String,
        attributes: Vec<Attribute<'static>>,
        offset: usize,
    },
    Edge {
        ends: (u32, u32),
        directed: bool,
        weight: Option<String>,
        values: Vec<Attribute<'static>>,
    },
    Value {
        attribute_id: String,
        value: String,
    },
    Position(Vec<Attribute<'static>>),
    Other,
}

struct Document<'a, 'text> {
    nodes: NodeRegistry<'a, 'text>,
    /// The title of each attribute, by its id: those of nodes, then those of edges.
    titles: [FxHashMap<String, String>; 2],
    /// The default direction of edges. `None` before the `<graph>` element.
    directed: Option<bool>,
}

impl Dialect for Document<'_, '_> {
    type Element = Element;

    fn start(
        &mut self,
        tag: &BytesStart,
        parent: Option<&Element>,
        offset: usize,
    ) -> Result<Element> {
        Ok(match (parent, tag.local_name().into_inner()) {
            (_, "graph") => {
                let [kind] = get_attributes(tag, ["defaultedgetype"])?;
                if self.directed.replace(kind.is_some_and(|kind| kind == "directed")).is_some() {
                    return Err(Error::input("a second graph starts here; keep one in each file"));
                }
                Element::Other
            }
            (_, "attributes") => {
                let [class] = get_attributes(tag, ["class"])?;
                Element::Attributes { is_for_edges: class.is_some_and(|class| class == "edge") }
            }
            (Some(&Element::Attributes { is_for_edges }), "attribute") => {
                let [id, title] = get_attributes(tag, ["id", "title"])?;
                let id = require_attribute(id, "id", tag)?.into_owned();
                let title = title.map_or_else(|| id.clone(), Cow::into_owned);
                self.titles[usize::from(is_for_edges)].insert(id, title.clone());
                Element::Attribute { title, is_for_edges }
            }
            (_, "default") => Element::Default,
            (_, "node") => {
                let [id, label] = get_attributes(tag, ["id", "label"])?;
                let attributes =
                    Vec::from_iter(label.map(|label| ("label".into(), label.into_owned().into())));
                Element::Node { id: require_attribute(id, "id", tag)?.into(), attributes, offset }
            }
            (_, "edge") => {
                let [a, b, kind, weight] =
                    get_attributes(tag, ["source", "target", "type", "weight"])?;
                let (a, b) =
                    (require_attribute(a, "source", tag)?, require_attribute(b, "target", tag)?);
                Element::Edge {
                    ends: self.nodes.resolve_ends([&a, &b], offset)?,
                    directed: kind.map_or(self.directed == Some(true), |kind| kind == "directed"),
                    weight: weight.map(Cow::into_owned),
                    values: Vec::new(),
                }
            }
            (Some(Element::Node { .. }), "position") => {
                let values = ["x", "y"].into_iter().zip(get_attributes(tag, ["x", "y"])?);
                Element::Position(
                    values
                        .filter_map(|(name, value)| Some((name.into(), value?.into_owned().into())))
                        .collect(),
                )
            }
            (_, "attvalue") => {
                let [attribute_id, id, value] = get_attributes(tag, ["for", "id", "value"])?;
                let attribute_id = require_attribute(attribute_id.or(id), "for", tag)?.into();
                Element::Value { attribute_id, value: value.unwrap_or_default().into() }
            }
            _ => Element::Other,
        })
    }

    fn end(&mut self, element: Element, content: &str, open: &mut [Element]) -> Result<()> {
        let title = |class: usize, id: String| self.titles[class].get(&id).cloned().unwrap_or(id);
        match (element, open.iter_mut().rfind(|element| !matches!(element, Element::Other))) {
            (Element::Default, Some(Element::Attribute { title, is_for_edges: false })) => {
                self.nodes.set_default(title, content)?;
            }
            (Element::Default, Some(Element::Attribute { title, .. })) => {
                self.nodes.set_edge_default(&normalize_title(title.clone()), content)?;
            }
            (Element::Value { attribute_id, value }, Some(Element::Node { attributes, .. })) => {
                attributes.push((title(0, attribute_id).into(), value.into()));
            }
            (Element::Position(axes), Some(Element::Node { attributes, .. })) => {
                attributes.extend(axes)
            }
            (Element::Value { attribute_id, value }, Some(Element::Edge { values, .. })) => {
                values.push((normalize_title(title(1, attribute_id)), value.into()));
            }
            (Element::Node { id, attributes, offset }, _) => {
                self.nodes.declare(&id, &attributes, offset)?
            }
            (Element::Edge { ends, directed, weight, mut values }, _) => {
                let weight = weight.filter(|_| values.iter().all(|(name, _)| name != WEIGHT));
                values.extend(weight.map(|weight| (WEIGHT.into(), weight.into())));
                self.add_versions(ends, Direction::declared(directed), &values)?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// An attribute titled `Weight` holds the edge's own weight over time.
fn normalize_title(title: String) -> Cow<'static, str> {
    if title.eq_ignore_ascii_case(WEIGHT) { WEIGHT.into() } else { title.into() }
}

impl Document<'_, '_> {
    /// Adds an edge once for each value that its weight has over time.
    fn add_versions(
        &mut self,
        ends: (u32, u32),
        direction: Direction,
        values: &[Attribute],
    ) -> Result<()> {
        let chosen = self.nodes.builder.settings.weight.as_deref().unwrap_or(WEIGHT);
        let (weights, others): (Vec<_>, Vec<_>) =
            values.iter().partition(|(name, _)| normalize_name(name) == normalize_name(chosen));
        let others = others.iter().copied();
        if weights.is_empty() {
            return self.nodes.add_edge(ends, direction, others);
        }
        weights.into_iter().try_for_each(|weight| {
            self.nodes.add_edge(ends, direction, others.clone().chain([weight]))
        })
    }
}
