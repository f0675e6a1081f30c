//! The coordinates that node attributes give to players.

use super::player_values::PlayerValues;
use crate::io::read::settings::Settings;
use crate::io::read::text::numbers::parse_approximate;
use crate::runtime::error::{Error, Result, quoted};

/// The two coordinates that a file gives to some of the players.
#[derive(Default)]
pub struct Coordinates(pub [PlayerValues<f64>; 2]);

impl Coordinates {
    /// Stores `value` if `settings` name the attribute `name` as a coordinate.
    pub fn record_attribute(
        &mut self,
        player: usize,
        name: &str,
        value: &str,
        settings: &Settings,
    ) {
        let names =
            settings.positions.iter().flatten().filter(|_| settings.position_table.is_none());
        for (axis, _) in
            self.0.iter_mut().zip(names).filter(|pair| pair.1.eq_ignore_ascii_case(name))
        {
            axis.set(player, parse_coordinate(name, value).map(Some));
        }
    }
}

pub fn parse_coordinate(name: &str, text: &str) -> Result<f64> {
    parse_approximate(text.trim()).filter(|value| value.is_finite()).ok_or_else(|| {
        Error::input(format!("its {} is {}; write a number", quoted(name), quoted(text)))
    })
}
