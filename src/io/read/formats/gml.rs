//! GML: nested lists of keys and values.

use super::graph_selector::GraphSelector;
use super::nodes::{Attribute, IdSelector, NodeRegistry};
use crate::io::read::graph::{Direction, GraphBuilder};
use crate::io::read::limits::{self, check_limit};
use crate::io::read::settings::Settings;
use crate::io::read::text::locate_offset;
use crate::io::read::text::words::decode_entities;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::MessagePart;

pub fn read<'a>(text: &str, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    let mut lexer = Lexer { text, start: 0, end: 0 };
    let (mut selector, mut found) = (GraphSelector::new(settings), None);
    while let Some((key, value)) = lexer.next_pair(Token::End)? {
        match value {
            Token::Open if key.eq_ignore_ascii_case("graph") => {
                let (name, builder) = parse_graph(&mut lexer, settings)?;
                found = if selector.select_next(name) { Some(builder) } else { found };
            }
            Token::Open => lexer.skip_list()?,
            _ => {}
        }
    }
    if !selector.is_empty() {
        selector.finish("graph")?;
    }
    found.ok_or_else(|| Error::input("there is no \"graph [ ... ]\"; is this GML?"))
}

/// Whether a graph opens near the top of `text`.
pub fn has_graph(text: &str) -> bool {
    let mut lexer = Lexer { text, start: 0, end: 0 };
    let tokens: Vec<_> = (0..1000).map_while(|_| lexer.next().ok()).collect();
    tokens.windows(3).any(|three| match three {
        [Token::Word(key), Token::Open, next] if key.eq_ignore_ascii_case("graph") => {
            // "graph [x]" is an edge.
            *next == Token::Close
                || !tokens.windows(3).any(|window| window == [Token::Open, *next, Token::Close])
        }
        _ => false,
    })
}

/// Parses the graph after its opening bracket, and returns its name and content.
fn parse_graph<'a, 'text>(
    lexer: &mut Lexer<'text>,
    settings: &'a Settings,
) -> Result<(&'text str, GraphBuilder<'a>)> {
    let id_selector = IdSelector::new(settings, &["label", "name"]);
    let mut nodes = NodeRegistry::new(lexer.text, id_selector, settings);
    let (mut attributes, mut directed, mut name) = (Vec::new(), false, "");
    while let Some((key, value)) = lexer.next_pair(Token::Close)? {
        let (is_key, offset) = (|name: &str| key.eq_ignore_ascii_case(name), lexer.start);
        match value {
            Token::Open if is_key("node") || is_key("edge") => {
                lexer.read_attributes(&mut attributes)?
            }
            Token::Open => lexer.skip_list()?,
            Token::Word(flag) if is_key("directed") => directed = flag != "0",
            Token::Word(text) | Token::Text(text) if is_key("name") || is_key("label") => {
                name = text
            }
            _ if is_key("node") || is_key("edge") => return Err(lexer.error("write \"[\" here")),
            _ => {}
        }
        let values = |name| {
            attributes.iter().filter(move |entry: &&Attribute| entry.0.eq_ignore_ascii_case(name))
        };
        let get_single = |name| {
            let mut values = values(name);
            let only = values.next().filter(|_| values.next().is_none());
            only.map(|entry| &*entry.1).ok_or_else(|| {
                let message = format!("give this {key} exactly one {name}");
                Error::input(message).at(locate_offset(lexer.text, offset))
            })
        };
        if is_key("node") {
            nodes.declare(get_single("id")?, &attributes, offset)?;
        } else if is_key("edge") {
            let ends =
                nodes.resolve_ends([get_single("source")?, get_single("target")?], offset)?;
            let own_flag = values("directed").next();
            let direction =
                own_flag.map_or(Direction::Unstated, |(_, flag)| Direction::declared(flag != "0"));
            let is_structure = |name: &str| {
                ["source", "target", "directed"].iter().any(|key| name.eq_ignore_ascii_case(key))
            };
            let values = attributes.iter().filter(|(name, _)| !is_structure(name));
            nodes.add_edge(ends, direction, values)?;
        }
    }
    // The graph's `directed` key may follow the edges.
    for edge in nodes.builder.edges.iter_mut().filter(|edge| edge.direction == Direction::Unstated)
    {
        edge.direction = Direction::declared(directed);
    }
    Ok((name, nodes.finish()?))
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
    End,
}

struct Lexer<'a> {
    text: &'a str,
    /// The byte range of the last token.
    start: usize,
    end: usize,
}

impl<'a> Lexer<'a> {
    fn error(&self, message: impl MessagePart) -> Error {
        Error::input(message).at(locate_offset(self.text, self.start))
    }

    fn next(&mut self) -> Result<Token<'a>> {
        let mut rest = self.text[self.end..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, below)| below).trim_start();
        }
        self.start = self.text.len() - rest.len();
        let (token, length) = match rest.as_bytes().first() {
            None => (Token::End, 0),
            Some(b'[') => (Token::Open, 1),
            Some(b']') => (Token::Close, 1),
            Some(b'"') => {
                let close = find_closing_quote(rest);
                let close =
                    close.ok_or_else(|| self.error("this quote is never closed; close it"))?;
                (Token::Text(&rest[1..close]), close + 1)
            }
            Some(_) => {
                let ends =
                    |letter: char| letter.is_whitespace() || matches!(letter, '[' | ']' | '"');
                let length = rest.find(ends).unwrap_or(rest.len());
                (Token::Word(&rest[..length]), length)
            }
        };
        self.end = self.start + length;
        Ok(token)
    }

    /// The next key and its value, or `None` at the token `last`, which ends the list.
    fn next_pair(&mut self, last: Token) -> Result<Option<(&'a str, Token<'a>)>> {
        let is_key =
            |word: &str| word.starts_with(|letter: char| letter.is_alphabetic() || letter == '_');
        match self.next()? {
            token if token == last => Ok(None),
            Token::Word(key) if is_key(key) => match self.next()? {
                Token::Close | Token::End => {
                    Err(self.error(format_args!("{} has no value; add one", quoted(key))))
                }
                value => Ok(Some((key, value))),
            },
            Token::End => Err(self.error("the file is cut short; close every \"[\" with \"]\"")),
            _ => Err(self.error(format_args!(
                "found {} where a key belongs; check the brackets, and put text in double quotes",
                quoted(&self.text[self.start..self.end])
            ))),
        }
    }

    /// Replaces `attributes` with the scalar values of the list that has just opened.
    fn read_attributes(&mut self, attributes: &mut Vec<Attribute<'a>>) -> Result<()> {
        attributes.clear();
        while let Some((key, value)) = self.next_pair(Token::Close)? {
            match value {
                Token::Word(word) => attributes.push((key.into(), word.into())),
                Token::Text(text) => attributes.push((key.into(), decode_entities(text))),
                _ if key.eq_ignore_ascii_case("graphics") => self.read_position(attributes)?,
                _ => self.skip_list()?,
            }
        }
        Ok(())
    }

    /// Adds the x and y of the list that has just opened, unless they are there already.
    fn read_position(&mut self, attributes: &mut Vec<Attribute<'a>>) -> Result<()> {
        while let Some((key, value)) = self.next_pair(Token::Close)? {
            let is_new = || attributes.iter().all(|entry| entry.0 != key);
            match value {
                Token::Word(word) if matches!(key, "x" | "y") && is_new() => {
                    attributes.push((key.into(), word.into()))
                }
                Token::Open => self.skip_list()?,
                _ => {}
            }
        }
        Ok(())
    }

    fn skip_list(&mut self) -> Result<()> {
        let mut depth = 1;
        while depth > 0 {
            match self.next_pair(Token::Close)? {
                None => depth -= 1,
                Some((_, Token::Open)) => {
                    let deeper = check_limit(depth + 1, limits::NESTING, "levels of nesting");
                    depth = deeper.map_err(|error| self.error(error))?;
                }
                Some(_) => {}
            }
        }
        Ok(())
    }
}

/// GML has no backslash escapes, yet some writers use `\"`. It ends a string only at a line's end.
fn find_closing_quote(text: &str) -> Option<usize> {
    text.match_indices('"').skip(1).map(|(position, _)| position).find(|&position| {
        !text[..position].ends_with('\\')
            || text[position + 1..].trim_start_matches(' ').starts_with(['\n', ']'])
    })
}
