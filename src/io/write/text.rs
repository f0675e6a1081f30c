//! Escaping of player ids for terminals, comments and XML.

use std::borrow::Cow;

/// `name` for a terminal or a one-line comment. Characters that would break the line, steer the
/// terminal or reverse the text are escaped, as in `\n` and `\u{1b}`.
pub(crate) fn escape_control(name: &str) -> Cow<'_, str> {
    substitute(name, |c| is_unprintable(c).then(|| c.escape_default().to_string()))
}

/// `text` for XML content or an attribute. What XML cannot hold at all is escaped.
pub(super) fn escape_xml(text: &str) -> Cow<'_, str> {
    substitute(text, |c| match c {
        '&' => Some("&amp;".into()),
        '<' => Some("&lt;".into()),
        '>' => Some("&gt;".into()),
        '"' => Some("&quot;".into()),
        '\t' | '\n' | '\r' | '\u{7f}'..='\u{fffd}' if is_unprintable(c) => {
            Some(format!("&#{};", u32::from(c)))
        }
        _ => is_unprintable(c).then(|| c.escape_default().to_string()),
    })
}

fn is_unprintable(c: char) -> bool {
    let separates_lines = matches!(c, '\u{2028}' | '\u{2029}');
    let sets_direction = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || separates_lines || sets_direction || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// `text` with each character replaced by what `replacement` gives for it, if anything.
pub(super) fn substitute(text: &str, replacement: impl Fn(char) -> Option<String>) -> Cow<'_, str> {
    if text.chars().all(|c| replacement(c).is_none()) {
        return text.into();
    }
    text.chars().map(|c| replacement(c).unwrap_or_else(|| c.into())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_names_are_unchanged() {
        for name in ["", "Zoë O'Neil, Jr.", "東京", "a-b=c", "-7", "-0.5"] {
            assert_eq!(escape_control(name), name);
        }
    }

    #[test]
    fn line_breaks_and_terminal_codes_are_escaped() {
        assert_eq!(
            escape_control("a\r\nb\u{1b}[2J\u{202e}\u{85}"),
            r"a\r\nb\u{1b}[2J\u{202e}\u{85}"
        );
    }
}
