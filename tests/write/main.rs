//! `bnpg convert` and `bnpg draw`.

#[path = "../common/mod.rs"]
pub mod common;
mod convert;
mod draw;
#[path = "../export/support.rs"]
pub mod support;

use bnpg::{Game, Network};
use common::TestDirectory;
use quick_xml::events::Event;
use std::collections::BTreeMap;

/// Names that mean something in JSON, XML, DOT or a number.
const SPECIAL_IDS: [&str; 12] = [
    "<script>alert(1)</script>",
    "a\" onload=\"x",
    "R&D &amp; ]]>",
    "back\\",
    "\\N \\G \\n",
    "\"]; n0 -- n5; //",
    "two\nlines",
    " Zoë  東京 ",
    "007",
    "7",
    "123456789012345678901234567890",
    "50%",
];

/// A directory whose `game.json` is the best-shot game on a path of `names`.
fn create_path_game(names: &[&str]) -> TestDirectory {
    let path = Network::new(names.iter().copied(), (1..names.len()).map(|v| (v - 1, v))).unwrap();
    create_directory_with(
        &Game::uniform(path, "best-shot".parse().unwrap(), "0.5".parse().unwrap()).unwrap(),
    )
}

fn create_directory_with(game: &Game) -> TestDirectory {
    let (directory, mut file) = (TestDirectory::new(), Vec::new());
    bnpg::write::game(&mut file, game).unwrap();
    directory.write("game.json", file);
    directory
}

/// An XML element, with its attributes and text unescaped.
#[derive(Debug, Default)]
struct Element {
    name: String,
    attributes: BTreeMap<String, String>,
    text: String,
    children: Vec<Element>,
}

impl Element {
    fn parse(xml: &str) -> Self {
        let mut reader = quick_xml::Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let unescaped = |text: &str| quick_xml::escape::unescape(text).unwrap().into_owned();
        let mut open = vec![Self::default()];
        loop {
            match reader.read_event().unwrap() {
                Event::Start(tag) => {
                    let attributes = tag.attributes().map(Result::unwrap);
                    let attributes =
                        attributes.map(|a| (a.key.as_ref().into(), unescaped(&a.value))).collect();
                    open.push(Self {
                        name: tag.name().as_ref().into(),
                        attributes,
                        ..Self::default()
                    });
                }
                Event::End(_) => {
                    let closed = open.pop().unwrap();
                    open.last_mut().unwrap().children.push(closed);
                }
                Event::Text(text) => open.last_mut().unwrap().text += &text,
                Event::GeneralRef(name) => {
                    open.last_mut().unwrap().text += &unescaped(&format!("&{};", &*name))
                }
                Event::Eof => break,
                _ => {}
            }
        }
        assert_eq!(open.len(), 1, "an element is not closed");
        open.remove(0)
    }

    /// The descendants that pass `test`, in the document's order.
    fn matching(&self, test: &dyn Fn(&Self) -> bool) -> Vec<&Self> {
        let within = self.children.iter().flat_map(|child| child.matching(test));
        test(self).then_some(self).into_iter().chain(within).collect()
    }

    fn all(&self, name: &str) -> Vec<&Self> {
        self.matching(&|element| element.name == name)
    }

    fn with(&self, key: &str, value: &str) -> Vec<&Self> {
        self.matching(&|element| element.attributes.get(key).is_some_and(|actual| actual == value))
    }

    fn number(&self, key: &str) -> f64 {
        self.attributes[key].parse().unwrap()
    }
}

fn texts<'a>(elements: &[&'a Element]) -> Vec<&'a str> {
    elements.iter().map(|element| element.text.as_str()).collect()
}
