//! The options that a message can name, their values, and their spelling in the library.

use std::fmt::{self, Display};

/// An option that a message can name. Most are a field or parameter of that [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Setting {
    AbstainPayoff,
    AddIsolates,
    AmongEquilibria,
    AmongOptima,
    Approximate,
    AtLeast,
    AtMost,
    Attach,
    Benefit,
    Blue,
    Columns,
    Comments,
    Cost,
    DecimalMark,
    Decomposition,
    Degree,
    Delimiter,
    Directed,
    DropColumns,
    DropRows,
    Encoding,
    Format,
    Graph,
    GroupBy,
    Header,
    IdAttribute,
    InputFormat,
    InvestPayoff,
    Json,
    Keep,
    Largest,
    LargestComponent,
    MaxForced,
    MaxInvestors,
    MemoryLimit,
    Method,
    MilpSolver,
    MinInvestors,
    MinWeight,
    Missing,
    MpsSense,
    Noise,
    Players,
    PlayersSheet,
    PositionTable,
    Positions,
    Probability,
    Problem,
    Reach,
    Relation,
    Repeats,
    Reverse,
    Rewire,
    Runs,
    Sheet,
    SimilarIds,
    Size,
    SkipLines,
    Start,
    StartChance,
    Step,
    TwoMode,
    Undirected,
    Unweighted,
    Weight,
    WeightStep,
    Weighted,
    Width,
    Worst,
}

/// The value that a message suggests for an option.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// A name, a choice or a list of codes.
    Text(String),
    /// A delimiter.
    Character(char),
    /// An integer, a decimal or a fraction such as `1/3`.
    Number(String),
    /// Whether the option holds.
    Boolean(bool),
    /// Column or line numbers, from 1.
    List(Vec<usize>),
}

/// An option, as a message names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Argument {
    /// The option.
    pub setting: Setting,
    /// `None` for a switch, and where the message suggests no value.
    pub value: Option<Value>,
}

impl Setting {
    /// The name in snake case, such as `input_format`.
    pub fn name(self) -> String {
        let mut name = String::new();
        for letter in format!("{self:?}").chars() {
            if letter.is_ascii_uppercase() && !name.is_empty() {
                name.push('_');
            }
            name.push(letter.to_ascii_lowercase());
        }
        name
    }

    pub(crate) fn with_value(self, value: Value) -> Argument {
        Argument { setting: self, value: Some(value) }
    }

    pub(crate) fn with_text(self, text: &str) -> Argument {
        self.with_value(Value::Text(text.into()))
    }

    pub(crate) fn with_number(self, number: &dyn Display) -> Argument {
        self.with_value(Value::Number(number.to_string()))
    }

    pub(crate) fn with_boolean(self, boolean: bool) -> Argument {
        self.with_value(Value::Boolean(boolean))
    }
}

impl From<Setting> for Argument {
    fn from(setting: Setting) -> Self {
        Self { setting, value: None }
    }
}

impl From<Setting> for Vec<Argument> {
    fn from(setting: Setting) -> Self {
        vec![setting.into()]
    }
}

impl From<Argument> for Vec<Argument> {
    fn from(argument: Argument) -> Self {
        vec![argument]
    }
}

/// Prints as one word of a POSIX shell: text that is not plain is in single quotes.
impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |letter: char| letter.is_alphanumeric() || "_-+.,:=/".contains(letter);
        match self {
            Self::Text(text) if text.is_empty() || !text.chars().all(is_plain) => {
                write!(f, "'{}'", text.replace(char::is_control, "?").replace('\'', r"'\''"))
            }
            Self::Text(text) | Self::Number(text) => f.write_str(text),
            Self::Character(character) => write!(f, "'{character}'"),
            Self::Boolean(boolean) => write!(f, "{boolean}"),
            Self::List(numbers) => {
                f.write_str(&Vec::from_iter(numbers.iter().map(usize::to_string)).join(","))
            }
        }
    }
}

/// The library's spelling, such as `input_format = edges` in backticks.
pub(super) fn spell_fields(arguments: &[Argument]) -> String {
    let spell = |Argument { setting, value }: &Argument| match (setting, value) {
        // The library has a function for each of these outputs.
        (Setting::Format, Some(Value::Text(name))) if name == "dot" => "DOT".into(),
        (Setting::Format, Some(Value::Text(name))) if name == "graphml" => "GraphML".into(),
        (Setting::Format, Some(Value::Text(name))) if name == "json" => "the game file".into(),
        (Setting::Json, _) => "`json::answer`".into(),
        (Setting::AtLeast | Setting::AtMost, _) => "`threshold`".into(),
        (Setting::Decomposition, _) => "`elimination_order`".into(),
        (_, Some(value)) => format!("`{} = {value}`", setting.name()),
        (_, None) => format!("`{}`", setting.name()),
    };
    Vec::from_iter(arguments.iter().map(spell)).join(" ")
}
