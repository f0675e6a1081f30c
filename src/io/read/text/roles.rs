//! The payoff fields that the names of columns and attributes denote.

/// The payoff field that a column or attribute name denotes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Cost,
    OwnWeight,
    /// `g`: a benefit, unless it is one number, which is the green of a colour in Gephi's files.
    G,
    Whole(Table),
    /// `g0`, `g1`, ..., or `abstain0`, `abstain1`, ...
    Entry(Table, usize),
}

/// A payoff that depends on the number of investors.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Table {
    Benefit,
    Abstain,
    Invest,
}

impl Table {
    pub fn key(self) -> &'static str {
        match self {
            Self::Benefit => "g",
            Self::Abstain => "abstain",
            Self::Invest => "invest",
        }
    }
}

impl Role {
    pub fn from_name(name: &str) -> Option<Self> {
        let is_named = |word: &str| name.eq_ignore_ascii_case(word);
        let parse_for_table = |table: Table| {
            let (key, rest) = name.split_at_checked(table.key().len())?;
            match key.eq_ignore_ascii_case(table.key()).then_some(rest)? {
                "" => Some(if table == Table::Benefit { Self::G } else { Self::Whole(table) }),
                k => Some(Self::Entry(table, k.trim_matches(['(', ')', '_', ' ']).parse().ok()?)),
            }
        };
        match name {
            _ if is_named("cost") || is_named("costs") => Some(Self::Cost),
            _ if ["own_weight", "own weight", "own-weight", "own.weight", "ownweight"]
                .into_iter()
                .any(is_named) =>
            {
                Some(Self::OwnWeight)
            }
            _ if is_named("benefit") || is_named("benefits") => Some(Self::Whole(Table::Benefit)),
            _ => [Table::Benefit, Table::Abstain, Table::Invest]
                .into_iter()
                .find_map(parse_for_table),
        }
    }

    pub fn table(self) -> Option<Table> {
        match self {
            Self::Cost | Self::OwnWeight => None,
            Self::G => Some(Table::Benefit),
            Self::Whole(table) | Self::Entry(table, _) => Some(table),
        }
    }
}
