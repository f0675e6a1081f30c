//! The columns or attributes of edges: statistics of each, and the values of a possible weight.

use crate::game::Number;
use crate::io::read::limits::{self, check_limit};
use crate::io::read::settings::Settings;
use crate::io::read::text::names::{self, INDICATORS, matches_any, normalize_name};
use crate::io::read::text::numbers::{DecimalEvidence, Literal};
use crate::io::read::text::words::{is_missing, normalize_unicode, strip_zero_fraction};
use crate::runtime::error::Result;
use rustc_hash::FxHashMap;

/// How many distinct values of an attribute are counted.
pub const MAX_DISTINCT: usize = 10;
/// After this many values, none of them a number, an attribute is text and is no longer parsed.
const MAX_TEXT_PROBES: usize = 1000;
/// What `missing` calls a blank or absent weight.
pub const BLANK_CODE: &str = "NA";

/// The role that an attribute's name or position suggests. An earlier kind is more likely the
/// weight.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// The one that the option `weight` names.
    Chosen,
    /// `weight`, or the weight of a format that gives it no name.
    Weight,
    /// A name like `value`, or the unnamed column after the ends.
    Synonym,
    /// A name like `tie`, which is a synonym if it has at most two values.
    Indicator,
    Sign,
    #[default]
    Other,
    /// An id, a time or a coordinate.
    Metadata,
}

impl Kind {
    pub fn from_name(name: &str) -> Self {
        match &*normalize_name(name) {
            "weight" => Self::Weight,
            _ if names::is_weight(name) => Self::Synonym,
            "id" | "x" | "y" | "z" | "start" | "end" | "label" => Self::Metadata,
            _ if names::is_metadata(name) || names::is_id(name) => Self::Metadata,
            _ if matches_any(name, INDICATORS) => Self::Indicator,
            _ if names::is_sign(name) => Self::Sign,
            _ => Self::Other,
        }
    }
}

/// The value of a possible weight on one edge.
#[derive(Clone)]
pub enum Value {
    Absent,
    /// One of the user's codes for a missing value.
    Code,
    /// Neither a number nor a code.
    Invalid(Box<str>),
    Number(Literal),
}

#[derive(Default)]
pub struct Attribute {
    /// For an unnamed column, its 1-based number. For a positional weight, empty.
    pub name: String,
    /// The value of `weight` that selects it.
    pub key: String,
    pub kind: Kind,
    /// Under a `weight` of the form `NAME=VALUE`, the value that weighs 1.
    pub marker: Option<String>,
    /// How many edges have a value that is not blank, `NA` or a code; and how many of those a number.
    pub value_count: usize,
    number_count: usize,
    /// How many values are 0, and how many are negative; each with the index of its first edge.
    pub zeros: (usize, usize),
    pub negatives: (usize, usize),
    pub min_positive: Option<Number>,
    /// The same for the values that are no numbers.
    pub invalid: (usize, usize),
    /// The first distinct values, one more than [`MAX_DISTINCT`] at most, each with its count.
    pub distinct: Vec<(String, usize)>,
    /// The user's codes that are numbers, and were found among the values.
    pub numeric_codes: Vec<String>,
    pub evidence: DecimalEvidence,
    /// The value of each edge, if it may be needed. Trailing absent values are omitted.
    pub values: Option<Vec<Value>>,
}

impl Attribute {
    /// Whether most of its values are numbers.
    pub fn is_numeric(&self) -> bool {
        2 * self.number_count > self.value_count
    }

    /// Whether its name and its values are those of a weight.
    pub fn is_weight_like(&self) -> bool {
        let is_indicator = self.kind == Kind::Indicator && self.distinct.len() <= 2;
        self.kind <= Kind::Weight
            || self.number_count > 0 && (self.kind == Kind::Synonym || is_indicator)
    }

    /// The `min_weight` that keeps exactly its positive values.
    pub fn keep_threshold(&self) -> Number {
        self.min_positive.clone().unwrap_or(1.into())
    }

    fn parse(&self, text: &str) -> Option<Literal> {
        let is_text = self.number_count == 0 && self.value_count >= MAX_TEXT_PROBES;
        let value = match (&self.marker, text) {
            (Some(marker), _) => (strip_zero_fraction(text) == strip_zero_fraction(marker)).into(),
            _ if text.is_empty() || is_text && self.kind > Kind::Weight => return None,
            (_, "Y" | "y") => 1,
            (_, "N" | "n") => 0,
            // Elsewhere a dash may be a missing value. See `detect_signs`.
            (_, "-") if self.kind != Kind::Sign => return None,
            _ => match parse_sign(text) {
                Some(sign) => sign,
                None => return Literal::parse_or_boolean(text).ok(),
            },
        };
        Some(Number::from(value).into())
    }

    /// Reclassifies the attribute as a sign if all its values are like `+`, `-` or `negative`.
    fn detect_signs(&mut self) {
        let values = || self.distinct.iter().map(|(value, _)| &**value);
        let has_only_signs = values().all(|value| parse_sign(value).is_some());
        if !has_only_signs || values().all(|value| value == "-") {
            return;
        }
        if self.kind > Kind::Weight {
            self.kind = Kind::Sign;
        }
        let (dash_count, first_dash) = std::mem::take(&mut self.invalid);
        self.number_count += dash_count;
        if dash_count > 0 {
            self.negatives = (self.negatives.0 + dash_count, first_dash);
        }
        let dashes = self.values.iter_mut().flatten();
        dashes
            .filter(|value| matches!(value, Value::Invalid(text) if &**text == "-"))
            .for_each(|value| *value = Value::Number(Number::from(-1).into()));
    }

    /// Whether its values are -1 and 1, or 0, and so may be signs whatever its name.
    pub fn has_unit_values(&self) -> bool {
        self.distinct
            .iter()
            .all(|(text, _)| matches!(strip_zero_fraction(text), "-1" | "0" | "1" | "+1"))
    }

    fn count(&mut self, edge: usize, text: &str, literal: Option<&Literal>) {
        self.value_count += 1;
        if self.distinct.len() <= MAX_DISTINCT {
            match self.distinct.iter_mut().find(|(value, _)| value == text) {
                Some((_, count)) => *count += 1,
                None => self.distinct.push((text.into(), 1)),
            }
        }
        let add_edge_to = |tally: &mut (usize, usize)| {
            *tally = (tally.0 + 1, if tally.0 == 0 { edge } else { tally.1 });
        };
        let Some(literal) = literal else {
            add_edge_to(&mut self.invalid);
            if looks_negative(text) {
                add_edge_to(&mut self.negatives);
            }
            return;
        };
        self.number_count += 1;
        self.evidence.observe(literal);
        let order = literal.value.cmp(&0.into());
        if order.is_le() {
            add_edge_to(if order.is_eq() { &mut self.zeros } else { &mut self.negatives });
        } else if self.min_positive.as_ref().is_none_or(|minimum| literal.value < *minimum) {
            self.min_positive = Some(literal.value.clone());
        }
    }

    /// Stores the value of `edge`, which is the last one so far. A second value is invalid.
    pub fn store(&mut self, edge: usize, value: impl FnOnce() -> Value) {
        if let Some(values) = &mut self.values {
            let value =
                if values.len() > edge { Value::Invalid("2 values".into()) } else { value() };
            values.resize(edge, Value::Absent);
            values.push(value);
        }
    }
}

/// The value of a sign that is written as a symbol or a word.
fn parse_sign(text: &str) -> Option<i64> {
    if text.ends_with(|letter: char| letter.is_ascii_digit()) {
        return None;
    }
    let signs = [(1, ["+", "pos", "positive"]), (-1, ["-", "neg", "negative"])];
    let is_text = |word: &&str| word.eq_ignore_ascii_case(text);
    signs.iter().find(|(_, words)| words.iter().any(is_text)).map(|(sign, _)| *sign)
}

/// Whether `text`, which is no number, is like `-20%`, `-inf` or an accountant's `(2)`.
fn looks_negative(text: &str) -> bool {
    let has_magnitude =
        |rest: &str| rest.contains(char::is_numeric) || normalize_name(rest).starts_with("inf");
    let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    text.strip_prefix(['-', '−', '–', '—']).is_some_and(has_magnitude)
        || in_brackets.is_some_and(|inside| Literal::parse(inside).is_ok())
}

pub struct EdgeAttributes<'a> {
    settings: &'a Settings,
    pub all: Vec<Attribute>,
    by_name: FxHashMap<String, usize>,
    /// The user's numeric missing-value codes.
    numeric_codes: Vec<Number>,
    /// Whether the format declares that an edge without a weight weighs 1.
    pub has_unit_default: bool,
    /// Whether the input is a game, whose weights need no option; and whether semicolons separate its
    /// cells. Both must be set before any attribute is declared.
    pub is_game: bool,
    pub has_semicolons: bool,
}

impl<'a> EdgeAttributes<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        let numeric_codes = settings.missing_codes().filter_map(|code| code.parse().ok()).collect();
        let (all, by_name, has_unit_default, is_game, has_semicolons) = Default::default();
        Self { settings, all, by_name, numeric_codes, has_unit_default, is_game, has_semicolons }
    }

    /// Adds an attribute that `weight` selects by `key` or by `name`, and returns its index.
    pub fn declare(&mut self, name: &str, key: &str, kind: Kind) -> usize {
        let (settings, option) = (self.settings, self.settings.weight.as_deref());
        let split =
            option.filter(|option| *option != name).and_then(|option| option.split_once('='));
        let chosen = split.map(|(chosen, _)| chosen).or(option).filter(|_| !name.is_empty());
        let is_chosen = chosen.is_some_and(|chosen| {
            chosen == key || normalize_name(&normalize_unicode(chosen)) == normalize_name(name)
        });
        let kind = if is_chosen { Kind::Chosen } else { kind };
        let may_be_weight =
            kind == Kind::Chosen || kind == Kind::Sign || kind < Kind::Sign && option.is_none();
        let is_needed = settings.uses_weights() || settings.missing.is_some() || self.is_game;
        self.all.push(Attribute {
            name: name.into(),
            key: key.into(),
            kind,
            marker: split.filter(|_| is_chosen).map(|(_, marker)| marker.into()),
            evidence: DecimalEvidence::new(settings.decimal_mark, self.has_semicolons),
            values: (may_be_weight && is_needed).then(Vec::new),
            ..Attribute::default()
        });
        self.all.len() - 1
    }

    /// The index of the weight of a format that gives it no name, and has no other attribute.
    #[inline]
    pub fn positional_weight(&mut self) -> usize {
        if self.all.is_empty() { self.declare("", "", Kind::Weight) } else { 0 }
    }

    /// As `set`, for the attribute `name`, which is declared if it is new.
    pub fn set_named(&mut self, name: &str, edge: usize, text: &str) -> Result<()> {
        if !self.by_name.contains_key(name) {
            check_limit(self.by_name.len() + 1, limits::ATTRIBUTES, "names of edge attributes")?;
            let index = self.declare(name, name, Kind::from_name(name));
            self.by_name.insert(name.into(), index);
        }
        self.set(self.by_name[name], edge, text);
        Ok(())
    }

    /// Gives `edge`, which is the last one so far, a value of the attribute `index`.
    pub fn set(&mut self, index: usize, edge: usize, text: &str) {
        let text = text.trim();
        let literal = self.all[index].parse(text);
        let is_code =
            self.is_code(text, literal.as_ref().filter(|_| self.all[index].marker.is_none()));
        let attribute = &mut self.all[index];
        if attribute.value_count == 0 && parse_sign(text).is_some() {
            attribute.values.get_or_insert_default();
        }
        if is_code && literal.is_some() && !attribute.numeric_codes.iter().any(|code| code == text)
        {
            attribute.numeric_codes.push(text.into());
        } else if !is_code && (literal.is_some() || !text.is_empty() && !is_missing(text)) {
            attribute.count(edge, text, literal.as_ref());
        }
        attribute.store(edge, || match literal {
            _ if is_code => Value::Code,
            Some(literal) => Value::Number(literal),
            None if text.is_empty() => Value::Absent,
            None => Value::Invalid(text.into()),
        });
    }

    /// Classifies the attributes by their values, once all edges are known.
    pub fn finish(&mut self) {
        let unmarked = self.all.iter_mut().filter(|attribute| attribute.marker.is_none());
        unmarked.for_each(Attribute::detect_signs);
    }

    /// Whether the user has listed `text`, or its value `literal`, as a missing value.
    #[inline]
    pub fn is_code(&self, text: &str, literal: Option<&Literal>) -> bool {
        let is_listed = literal.is_some_and(|literal| self.numeric_codes.contains(&literal.value));
        is_listed || self.settings.missing_codes().any(|code| code == text)
    }
}
