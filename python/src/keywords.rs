//! Spells the options that messages name as keyword arguments of the package.

use bnpg::message::{Argument, Setting, Value};
use pyo3::FromPyObject;

/// The column labels of a data frame as Python literals: all of them, and those that
/// `drop_columns` leaves. They replace column numbers, which the package would take for labels.
#[derive(Default, FromPyObject)]
pub struct ColumnLabels(Vec<String>, Vec<String>);

/// The package's spelling, such as `input_format="matrix", two_mode=True` in backticks.
pub fn spell_keywords(arguments: &[Argument]) -> String {
    ColumnLabels::default().spell_keywords(arguments)
}

impl ColumnLabels {
    pub fn spell_keywords(&self, arguments: &[Argument]) -> String {
        let keywords = Vec::from_iter(arguments.iter().map(|argument| self.spell(argument)));
        format!("`{}`", keywords.join(", "))
    }

    fn spell(&self, Argument { setting, value }: &Argument) -> String {
        use Setting::*;
        let name = setting.name();
        match (setting, value) {
            (AmongEquilibria, _) => r#"among="psne""#.into(),
            (AmongOptima, _) => r#"among="usw""#.into(),
            (Format, Some(Value::Text(name))) if name == "graphml" => {
                r#"write(format="graphml")"#.into()
            }
            (Undirected, _) => "directed=False".into(),
            (Unweighted, _) => "weighted=False".into(),
            (AddIsolates | Approximate | Directed | LargestComponent, _)
            | (Reverse | TwoMode | Weighted | Worst, _) => format!("{name}=True"),
            (_, Some(value)) => format!("{name}={}", self.to_literal(*setting, value)),
            (_, None) => name,
        }
    }

    fn to_literal(&self, setting: Setting, value: &Value) -> String {
        let labels = match setting {
            Setting::DropColumns => &self.0[..],
            Setting::Columns | Setting::GroupBy | Setting::Weight => &self.1,
            _ => &[],
        };
        let find_label = |number: usize| labels.get(number.checked_sub(1)?).cloned();
        // A JSON string is a Python string.
        let quote = |text: &str| serde_json::Value::from(text).to_string();
        // A fraction, or a decimal that a float would round, must stay a string.
        let is_exact = |text: &str| text.parse().is_ok_and(|float: f64| float.to_string() == text);
        match value {
            Value::Text(text) | Value::Number(text) => {
                let is_number = matches!(value, Value::Number(_)) && is_exact(text);
                let label = text.parse().ok().and_then(find_label);
                label.unwrap_or_else(|| if is_number { text.clone() } else { quote(text) })
            }
            Value::Character(character) => quote(&character.to_string()),
            Value::Boolean(boolean) => if *boolean { "True" } else { "False" }.into(),
            Value::List(numbers) => {
                let to_item = |&number| find_label(number).unwrap_or_else(|| number.to_string());
                format!("[{}]", Vec::from_iter(numbers.iter().map(to_item)).join(", "))
            }
        }
    }
}
