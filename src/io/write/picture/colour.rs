//! The colours of a picture.

use std::fmt::{self, Display};

/// Red, green and blue.
#[derive(Clone, Copy)]
pub(super) struct Colour([u8; 3]);

impl Colour {
    pub(super) const BACKGROUND: Self = Self::from_hex(0xffffff);
    pub(super) const TEXT: Self = Self::from_hex(0x1f2328);
    pub(super) const GREY: Self = Self::from_hex(0x59636e);
    pub(super) const EDGE: Self = Self::from_hex(0xb4bcc6);
    pub(super) const ALERT: Self = Self::from_hex(0xe8590c);

    /// The colour at `share` of the way from the least payoff to the greatest.
    ///
    /// The stops are from viridis (van der Walt and Smith, CC0), whose steady rise in lightness
    /// survives colour blindness and grey print. Its yellow end is left out: it fades on white.
    pub(super) fn scale(share: f64) -> Self {
        const STOPS: [u32; 9] = [
            0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70,
            0x7ad151,
        ];
        Self::interpolate(&STOPS, share)
    }

    /// From white to a dark blue, so that a small share looks nearly empty.
    pub(super) fn blue_scale(share: f64) -> Self {
        Self::interpolate(&[0xffffff, 0xb5d2ec, 0x62a0d4, 0x2566aa, 0x0b2e5c], share)
    }

    fn interpolate(stops: &[u32], share: f64) -> Self {
        let position = share * (stops.len() - 1) as f64;
        let index = (position as usize).min(stops.len() - 2);
        let [from, to] =
            [index, index + 1].map(|index| Self::from_hex(stops[index]).0.map(f64::from));
        Self(
            [0, 1, 2]
                .map(|i| (from[i] + (to[i] - from[i]) * (position - index as f64)).round() as u8),
        )
    }

    /// The colour for text on this one.
    pub(super) fn text_colour(self) -> Self {
        let [_, green, _] = self.0;
        if green > 150 { Self::TEXT } else { Self::BACKGROUND }
    }

    const fn from_hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self([red, green, blue])
    }
}

impl Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
