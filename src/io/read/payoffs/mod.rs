//! Gives each player its payoffs, from a table, the input file or the options.

mod table;

pub use table::{PlayerRows, Table};

use super::graph::player_values::{Form, Payoffs, PlayerValues};
use super::id_index::IdIndex;
use super::settings::Settings;
use super::summary::{Notes, fill_count};
use super::text::messages::format_list;
use crate::game::{self, Game, Network, Number};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};

/// Builds the game on `network` from `table`, the payoffs `from_file` and `settings`. The table may
/// have rows for `excluded_ids`.
pub fn build_game(
    network: Network,
    from_file: Payoffs,
    table: Option<Table>,
    excluded_ids: &[String],
    settings: &Settings,
    file: &str,
    notes: &mut Notes,
) -> Result<Game> {
    let has_fallback = |v: usize| {
        (settings.cost.is_some() || settings.needs_no_cost || from_file.costs.has(v))
            && (settings.benefit.is_some() || from_file.benefits.has(v))
            || (settings.abstain_payoff.is_some() || from_file.abstain.has(v))
                && (settings.invest_payoff.is_some() || from_file.invest.has(v))
    };
    let table = match table {
        Some(table) => {
            read_table(&table, &network, excluded_ids, has_fallback, settings, file, notes)?.payoffs
        }
        None => Payoffs::default(),
    };
    let own_weight =
        |v: usize| match (table.own_weights.get(v), from_file.own_weights.errors.get(&v)) {
            (None, Some(error)) => Err(error.clone()),
            (first, _) => {
                Ok(first.or(from_file.own_weights.get(v)).map_or(1.into(), Number::clone))
            }
        };
    let own_weights: Result<Vec<_>> = (0..network.players()).map(own_weight).collect();
    let payoffs = merge(table, from_file, settings, &network, notes);
    payoffs
        .and_then(|payoffs| Game::with_own_weights(network, payoffs, own_weights?))
        .map_err(|error| error.at(file))
}

/// Reads `table`, and reports ids that are only in it or only in the network. A player without a
/// row is an error unless it `has_fallback`.
pub fn read_table(
    table: &Table,
    network: &Network,
    excluded_ids: &[String],
    has_fallback: impl Fn(usize) -> bool,
    settings: &Settings,
    file: &str,
    notes: &mut Notes,
) -> Result<PlayerRows> {
    let (name, found) =
        (&table.name, table.read(IdIndex::new(network.ids(), excluded_ids)?, settings)?);
    let (unknown_ids, absent) =
        (&found.id_index.unknown_ids, found.id_index.players_without_rows());
    let without_rows = format_list(absent.iter().map(|&player| network.id(player)));
    let mut errors = Vec::new();
    if !unknown_ids.is_empty() {
        let (unknown_ids, add) =
            (format_list(unknown_ids.iter().map(String::as_str)), Setting::AddIsolates);
        errors.push(message!(
            "only in the table: {} (remove the rows, or give {} if they are players without edges)",
            unknown_ids,
            add
        ));
    }
    if !absent.is_empty()
        && (!errors.is_empty() || !absent.iter().all(|&player| has_fallback(player)))
    {
        let [cost, benefit] = [Setting::Cost, Setting::Benefit];
        errors.push(message!(
            "only in {}: {} (add rows, or give {} and {} for them)",
            file,
            without_rows,
            cost,
            benefit
        ));
    }
    if let Some(error) =
        errors.into_iter().reduce(|first, second| message!("{}; {}", first, second))
    {
        return Err(Error::input(error).at(name));
    }
    let unused = format_list(found.unused_columns.iter().map(String::as_str));
    let no_row =
        format!("no row for {without_rows}, whose payoffs come from {file} or the options");
    notes.add("payoffs", found.unused_columns.len(), format!("{name}: columns not used: {unused}"));
    notes.add("payoffs", absent.len(), format!("{name}: {no_row}"));
    Ok(found)
}

/// The first source with any field for a player determines the form of its payoffs. Exception: if
/// the file has a field for every player and the options give a complete form, that form replaces
/// the other one, and all payoffs of a file that mixes both.
fn merge(
    table: Payoffs,
    from_file: Payoffs,
    settings: &Settings,
    network: &Network,
    notes: &mut Notes,
) -> Result<Vec<game::Payoffs>> {
    let players = 0..network.players();
    let has_cost = settings.cost.is_some() || settings.needs_no_cost && settings.benefit.is_some();
    let benefit_cost = [settings.benefit.is_some(), has_cost];
    let actions = [settings.abstain_payoff.is_some(), settings.invest_payoff.is_some()];
    let (form, has_option) = match (benefit_cost.contains(&true), actions.contains(&true)) {
        (true, true) => {
            let [abstain, invest, benefit, cost] =
                [Setting::AbstainPayoff, Setting::InvestPayoff, Setting::Benefit, Setting::Cost];
            return Err(Error::input(message!(
                "{} and {} replace {} and {}; keep one pair",
                abstain,
                invest,
                benefit,
                cost
            )));
        }
        (false, true) => (Form::ByAction, actions),
        _ => (Form::BenefitLessCost, benefit_cost),
    };
    let replaces = has_option == [true; 2] && players.clone().all(|v| from_file.form(v).is_some());
    let replaces = replaces && players.clone().any(|v| from_file.form(v) != Some(form));
    let form_of = |v| table.form(v).or(from_file.form(v).filter(|_| !replaces)).unwrap_or(form);
    let forms: Vec<_> = players.clone().map(form_of).collect();
    let changed =
        players.filter(|&v| from_file.form(v).is_some_and(|form| form != forms[v])).count();
    notes.add_count("payoffs", changed, "payoffs of the other form replace those of # player(s)");

    let component = |form, description, key, setting| PayoffComponent {
        description,
        key,
        setting,
        form,
        forms: &forms,
        replaces,
        is_quiet: false,
        network,
    };
    let (benefit_cost, by_action) = (Form::BenefitLessCost, Form::ByAction);
    let benefits = component(benefit_cost, "benefit", "g", Setting::Benefit).resolve(
        table.benefits,
        from_file.benefits,
        &settings.benefit,
        notes,
    )?;
    let cost = if settings.needs_no_cost { &Some(0.into()) } else { &settings.cost };
    let costs = PayoffComponent {
        is_quiet: settings.needs_no_cost,
        ..component(benefit_cost, "cost", "cost", Setting::Cost)
    };
    let costs = costs.resolve(table.costs, from_file.costs, cost, notes)?;
    let abstain = component(by_action, "payoff for abstaining", "abstain", Setting::AbstainPayoff)
        .resolve(table.abstain, from_file.abstain, &settings.abstain_payoff, notes)?;
    let invest = component(by_action, "payoff for investing", "invest", Setting::InvestPayoff)
        .resolve(table.invest, from_file.invest, &settings.invest_payoff, notes)?;
    let mut benefit_cost =
        benefits.zip(costs).map(|(benefit, cost)| game::Payoffs::BenefitLessCost { benefit, cost });
    let mut by_action =
        abstain.zip(invest).map(|(abstain, invest)| game::Payoffs::ByAction { abstain, invest });
    let mut payoffs = Vec::with_capacity(forms.len());
    payoffs.extend(forms.iter().filter_map(|form| match form {
        Form::BenefitLessCost => benefit_cost.next(),
        Form::ByAction => by_action.next(),
    }));
    Ok(payoffs)
}

/// One of the two fields of a payoff form, such as the cost.
struct PayoffComponent<'a> {
    /// Its name in prose, in a game file and as an option.
    description: &'a str,
    key: &'a str,
    setting: Setting,
    form: Form,
    /// The form of each player.
    forms: &'a [Form],
    /// Whether the options replace all payoffs of the file.
    replaces: bool,
    /// Whether the option was set internally, and so gets no note.
    is_quiet: bool,
    network: &'a Network,
}

impl<'a> PayoffComponent<'a> {
    /// The value for each player of this form: from `table`, else `from_file`, else `option`. If
    /// the file has a value for every player, `option` replaces them.
    fn resolve<T: Clone>(
        self,
        mut table: PlayerValues<T>,
        mut from_file: PlayerValues<T>,
        option: &Option<T>,
        notes: &mut Notes,
    ) -> Result<impl Iterator<Item = T> + use<'a, T>> {
        let Self { description, key, setting, network, .. } = self;
        let players = || (0..self.forms.len()).filter(|&v| self.forms[v] == self.form);
        let (player_count, in_table) = (players().count(), table.count());
        let in_file = players().filter(|&v| from_file.has_entry(v)).count();
        if option.is_some() && !self.is_quiet && !self.forms.is_empty() {
            let (count, text) = if player_count == 0 {
                (1, "is not used: every player has payoffs of the other form".into())
            } else if in_table == player_count {
                (1, format!("is not used: the table gives every player a {description}"))
            } else if in_file == player_count || self.replaces && in_file > 0 {
                let replaced =
                    players().filter(|&v| from_file.has_entry(v) && !table.has(v)).count();
                from_file = PlayerValues::default();
                (replaced, format!("replaces the {description} that the file gives to # player(s)"))
            } else {
                (
                    in_file,
                    format!("is for the rest, as the file gives a {description} to # player(s)"),
                )
            };
            notes.add("payoffs", count, message!("{} {}", setting, fill_count(&text, count)));
        }
        let is_used = |v: usize| self.forms[v] == self.form && !table.has(v);
        if let Some((_, error)) = from_file.errors.iter().find(|(player, _)| is_used(**player)) {
            return Err(error.clone());
        }
        let replaced = players().filter(|&v| table.has(v) && from_file.has(v)).count();
        let text = format!("replaces the {description} that the file gives to # player(s)");
        notes.add(
            "payoffs",
            replaced,
            message!("{} {}", Setting::Players, fill_count(&text, replaced)),
        );
        let missing =
            || players().filter(|&v| option.is_none() && !table.has(v) && !from_file.has(v));
        if let count @ 1.. = missing().count() {
            let subject = match count == network.players() {
                true => "any player".into(),
                false => format_list(missing().map(|player| network.id(player))),
            };
            return Err(Error::input(message!(
                "no {} is given for {}; add {}, a table with {}, or in a game \
                 file \"{}\" under the player or under \"defaults\"",
                description,
                subject,
                setting,
                Setting::Players,
                key
            )));
        }
        let players = (0..self.forms.len()).filter(move |&v| self.forms[v] == self.form);
        let option = option.clone();
        Ok(players.filter_map(move |v| {
            table.take(v).or_else(|| from_file.take(v)).or_else(|| option.clone())
        }))
    }
}
