//! Formats that declare their nodes, with attributes, and refer to them by key, in any order.

use crate::io::read::graph::ids::IdInterner;
use crate::io::read::graph::{Direction, GraphBuilder};
use crate::io::read::limits::{self, check_limit};
use crate::io::read::settings::Settings;
use crate::io::read::summary::Notes;
use crate::io::read::text::locate_offset;
use crate::io::read::text::roles::Role;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};
use std::borrow::Cow;

/// A name and a value.
pub type Attribute<'a> = (Cow<'a, str>, Cow<'a, str>);

fn to_strs<'a>((name, value): &'a Attribute) -> (&'a str, &'a str) {
    (name, value)
}

pub struct NodeRegistry<'a, 'text> {
    pub builder: GraphBuilder<'a>,
    text: &'text str,
    keys: IdInterner,
    /// For each key: its player index once declared, and until then the offset of its first use.
    players: Vec<std::result::Result<u32, usize>>,
    declared_count: usize,
    id_selector: IdSelector<'a>,
    /// The default values of node attributes that give payoffs.
    defaults: Vec<Attribute<'static>>,
    /// The default values of edge attributes.
    edge_defaults: Vec<Attribute<'static>>,
    /// Computing a line and column takes a pass over the text, so only the first errors get one.
    located_error_count: std::cell::Cell<usize>,
}

impl<'a, 'text> NodeRegistry<'a, 'text> {
    pub fn new(text: &'text str, id_selector: IdSelector<'a>, settings: &'a Settings) -> Self {
        let (keys, players, declared_count, defaults, edge_defaults, located_error_count) =
            Default::default();
        let builder = GraphBuilder::new(text, settings);
        Self {
            builder,
            text,
            keys,
            players,
            declared_count,
            id_selector,
            defaults,
            edge_defaults,
            located_error_count,
        }
    }

    /// Gives `value` to the nodes from here on that lack the attribute `name`.
    pub fn set_default(&mut self, name: &str, value: &str) -> Result<()> {
        if Role::from_name(name).is_some() {
            check_limit(self.defaults.len() + 1, limits::ATTRIBUTES, "payoff keys with defaults")?;
            self.defaults.push((name.to_owned().into(), value.to_owned().into()));
        }
        Ok(())
    }

    /// Gives `value` to the edges from here on that lack the attribute `name`.
    pub fn set_edge_default(&mut self, name: &str, value: &str) -> Result<()> {
        if !self.edge_defaults.iter().any(|(known, _)| known == name) {
            let count = self.edge_defaults.len() + 1;
            check_limit(count, limits::ATTRIBUTES, "edge keys with defaults")?;
            self.edge_defaults.push((name.to_owned().into(), value.to_owned().into()));
        }
        Ok(())
    }

    /// Adds an edge with its own `attributes`, and the defaults of those that it lacks.
    pub fn add_edge<'own>(
        &mut self,
        ends: (u32, u32),
        direction: Direction,
        attributes: impl Iterator<Item = &'own Attribute<'own>> + Clone,
    ) -> Result<()> {
        let own = attributes.map(|(name, value)| (&**name, &**value));
        let defaults = self.edge_defaults.iter().map(to_strs);
        let defaults = defaults.filter(|(name, _)| own.clone().all(|own| own.0 != *name));
        self.builder.add_edge_with(ends, direction, own.clone().chain(defaults))
    }

    /// Whether a node or an edge has used `key`.
    pub fn contains_key(&self, key: &str) -> bool {
        self.keys.find(key).is_some()
    }

    /// Adds the node `key`, which is at `offset` in the text.
    pub fn declare(&mut self, key: &str, attributes: &[Attribute], offset: usize) -> Result<()> {
        let (slot, player) = (self.intern_key(key, offset)? as usize, self.declared_count);
        if std::mem::replace(&mut self.players[slot], Ok(player as u32)).is_ok() {
            let message = format!("two nodes have the id {}; rename one", quoted(key));
            return Err(Error::input(message).at(locate_offset(self.text, offset)));
        }
        self.declared_count += 1;
        for (name, value) in attributes {
            self.id_selector.record_attribute(player, name, value);
            self.builder.coordinates.record_attribute(player, name, value, self.builder.settings);
        }
        let unset =
            self.defaults.iter().filter(|default| attributes.iter().all(|own| own.0 != default.0));
        let values = attributes.iter().chain(unset).map(to_strs);
        let roles = values.filter_map(|(name, value)| Some((Role::from_name(name)?, value)));
        let settings = self.builder.settings;
        let lacks_action = settings.abstain_payoff.is_some() != settings.invest_payoff.is_some();
        self.builder.payoffs.set_from_values(player, roles, lacks_action, |error| {
            let error = error.at(format_args!("node {}", quoted(key)));
            match self.located_error_count.replace(self.located_error_count.get() + 1) {
                0..4 => error.at(locate_offset(self.text, offset)),
                _ => error,
            }
        });
        Ok(())
    }

    /// The provisional indices of the nodes `a` and `b`. `finish` maps them to player indices.
    pub fn resolve_ends(&mut self, [a, b]: [&str; 2], offset: usize) -> Result<(u32, u32)> {
        Ok((self.intern_key(a, offset)?, self.intern_key(b, offset)?))
    }

    fn intern_key(&mut self, key: &str, offset: usize) -> Result<u32> {
        let (slot, new) = self.keys.insert(key)?;
        if new {
            self.players.push(Err(offset));
            self.builder.check_size(self.players.len())?;
        }
        Ok(slot)
    }

    /// Numbers the players in the order of their declarations.
    pub fn finish(mut self) -> Result<GraphBuilder<'a>> {
        let mut keys = vec![String::new(); self.declared_count];
        let mut players = Vec::with_capacity(self.declared_count);
        for (key, player) in self.keys.into_names().into_iter().zip(self.players) {
            let player = player.map_err(|offset| {
                let message =
                    format!("no node has the id {}; add it, or correct the edge", quoted(&key));
                Error::input(message).at(locate_offset(self.text, offset))
            })?;
            keys[player as usize] = key;
            players.push(player);
        }
        self.builder.renumber(&players);
        self.builder.ids = self.id_selector.choose(keys, &mut self.builder.notes)?;
        Ok(self.builder)
    }
}

/// Chooses between the nodes' keys and their labels as the players' ids.
pub struct IdSelector<'a> {
    /// Attributes in order of preference, each with its values by player. A missing one is empty.
    candidates: Vec<(&'a str, Vec<String>)>,
    /// Whether the user chose the attribute.
    required: bool,
    /// Whether the keys are preferred as ids, unless they are igraph's generated `n0`, `n1`, ...
    prefers_keys: bool,
}

impl<'a> IdSelector<'a> {
    /// Uses the attribute named in `settings`, or else the first valid one of `default_names`.
    pub fn new(settings: &'a Settings, default_names: &[&'a str]) -> Self {
        let chosen = settings.id_attribute.as_deref();
        let names = match &chosen {
            Some("id") => &[],
            Some(name) => std::slice::from_ref(name),
            None => default_names,
        };
        let candidates = names.iter().map(|&name| (name, Vec::new())).collect();
        Self { candidates, required: chosen.is_some(), prefers_keys: false }
    }

    pub fn preferring_keys(self) -> Self {
        Self { prefers_keys: !self.required, ..self }
    }

    pub fn record_attribute(&mut self, player: usize, name: &str, value: &str) {
        let candidate =
            self.candidates.iter_mut().find(|candidate| candidate.0.eq_ignore_ascii_case(name));
        if let Some((_, values)) = candidate {
            values.resize(values.len().max(player + 1), String::new());
            values[player] = value.trim().into();
        }
    }

    pub fn choose(self, keys: Vec<String>, notes: &mut Notes) -> Result<Vec<String>> {
        if self.prefers_keys && !keys.iter().enumerate().all(|(v, key)| *key == format!("n{v}")) {
            return Ok(keys);
        }
        let mut first_cause = None;
        let mut add_note = |cause: Option<String>, name: &str| {
            cause.iter().for_each(|cause| {
                notes.add("ids", 1, format_args!("{cause}, so players go by their {name}"))
            });
        };
        for (name, mut values) in self.candidates {
            if !self.required && values.iter().all(String::is_empty) {
                continue;
            }
            values.resize(keys.len(), String::new());
            let Some(message) = find_id_problem(name, &values, &keys) else {
                add_note(first_cause, name);
                return Ok(values);
            };
            if self.required {
                return Err(Error::input(message!(
                    "{}; choose another {}",
                    message,
                    Setting::IdAttribute
                )));
            }
            first_cause.get_or_insert(message);
        }
        add_note(first_cause, "node id");
        Ok(keys)
    }
}

/// Why `values` cannot be ids.
fn find_id_problem(name: &str, values: &[String], keys: &[String]) -> Option<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    let (value, key) =
        values.iter().zip(keys).find(|(value, _)| value.is_empty() || !seen.insert(*value))?;
    Some(match value.is_empty() {
        true => format!("node {} has no {name}", quoted(key)),
        false => format!("two nodes have the {name} {}", quoted(value)),
    })
}
