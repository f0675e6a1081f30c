//! The kinds of field that records share.

use crate::game::question::Method;
use crate::game::{Network, Number};
use crate::io::write::decimal::{INFINITY, Round, format_finite_decimal};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::sync::Arc;

/// A JSON number that never passes through an `f64`, or null.
pub(super) type Decimal = Option<Box<RawValue>>;

/// A number's two fields: the decimal, rounded if it must be, and the exact text.
pub(super) fn number_fields(number: Option<&Number>, round: Round) -> (Decimal, Option<String>) {
    let text = number.and_then(|number| format_finite_decimal(number, round));
    (text.and_then(|text| RawValue::from_string(text).ok()), number.map(Number::to_string))
}

/// The two fields of a number that is infinite. JSON has no such number, so the decimal is null.
pub(super) fn infinite_fields() -> (Decimal, Option<String>) {
    (None, Some(INFINITY.into()))
}

pub(super) fn method_names(methods: &[Method]) -> Vec<&'static str> {
    methods.iter().map(|method| method.name()).collect()
}

/// An object that keeps the order of the players. Its values are computed during serialization.
pub(super) struct ById<'a, T, V>(pub &'a Network, pub Arc<[T]>, pub fn(&T) -> V);

impl<T, V: Serialize> Serialize for ById<'_, T, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(network, values, written) = self;
        serializer.collect_map(
            values.iter().enumerate().map(|(v, value)| (network.id(v), written(value))),
        )
    }
}
