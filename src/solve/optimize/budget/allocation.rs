//! The components of a priced game, combined by their numbers of investors.
//!
//! Each but the largest is solved for every relevant number of investors, and the results are
//! convolved, as in a multiple-choice knapsack. The largest is then solved once, with one more
//! factor that gives the best score of the others for each of its numbers of investors.

use super::price::Price;
use crate::engine::search::{Incumbent, Outcome, Solution};
use crate::model::factors::{Model, Role, Score, investors};
use crate::model::presolve::{Part, PresolveLevel, Reduction, simplify};
use crate::runtime::Stopped;
use crate::runtime::error::Result;
use crate::solve::optimize::solve_directly;
use crate::solve::run::Run;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(super) struct Allocation<'a, S> {
    pub run: &'a Run<'a>,
    pub price: &'a Price<S>,
    pub limits: &'a RangeInclusive<usize>,
    /// Profiles more than this below the priced optimum are pruned.
    pub margin: Option<S>,
}

/// A component's best profile for each relevant number of investors.
type Choices<S> = Arc<BTreeMap<usize, Solution<S>>>;

/// The best priced scores of several components, by total investors from `min_count` on.
struct Totals<S> {
    min_count: usize,
    scores: Vec<S>,
}

/// Backpointers: for each total from `min_count` on, the investors of the last component added.
struct Picks {
    min_count: usize,
    investors: Vec<u32>,
}

impl<S: Score> Allocation<'_, S> {
    /// Solves `whole`, provided that every improving profile is within the margin and has the
    /// `fixed` actions. If a limit is reached, it returns `Ok` and `whole` stays unproved.
    pub fn solve(
        &self,
        priced: &Model<S>,
        fixed: &[(u32, bool)],
        whole: &Incumbent<S>,
    ) -> Result<()> {
        let control = &self.run.control;
        let Ok(Reduction { actions, constant, mut parts, .. }) =
            simplify(priced, fixed, PresolveLevel::AllProfiles, control)
        else {
            return Ok(());
        };
        let empty_part = || Part::whole(&Model::empty(priced.objective_kind), control);
        let Ok(mut largest) = parts.pop().map_or_else(empty_part, Ok) else { return Ok(()) };
        let Some(choices) = self.solve_all_by_count(parts.iter().map(|part| &part.model))? else {
            return Ok(());
        };
        let of_fixed = Totals { min_count: investors(&actions), scores: vec![constant] };
        let Ok((totals, picks)) = self.convolve(of_fixed, &choices) else { return Ok(()) };

        let size = largest.variables.len();
        let completions: Vec<_> =
            (0..=size).map(|own| self.find_best_completion(&totals, own)).collect();
        add_count_factor(
            &mut largest.model,
            completions.iter().map(|completion| completion.0.clone()).collect(),
        );
        log::debug!("{} components beside one of {size}", parts.len());
        // These scores are scaled, but do not include the charge.
        let publish = |Outcome { best, bound }: &Outcome<S>| {
            let is_better =
                |best: &&Solution<S>| best.score > self.price.scaled(&whole.primal_bound());
            if let Some(best) = best.as_ref().filter(is_better) {
                let (mut actions, mut total) =
                    (actions.clone(), completions[investors(&best.actions)].1);
                largest.scatter(&best.actions, &mut actions);
                for ((part, choices), picks) in parts.iter().zip(&choices).zip(&picks).rev() {
                    let own = picks.investors[total - picks.min_count] as usize;
                    part.scatter(&choices[&own].actions, &mut actions);
                    total -= own;
                }
                whole.offer(&actions);
            }
            whole.tighten_dual_bound(&self.price.unscaled(bound, whole));
        };
        let incumbent = Incumbent::new(&largest.model).with_callback(&publish);
        whole.best().inspect(|best| _ = incumbent.offer(&largest.gather(&best.actions)));
        solve_directly(self.run, &incumbent)
    }

    /// The choices of each of `models`, with identical ones solved once. `None` if one stays
    /// unsolved.
    fn solve_all_by_count<'m>(
        &self,
        models: impl Iterator<Item = &'m Model<S>>,
    ) -> Result<Option<Vec<Choices<S>>>> {
        let (mut solved, mut all) = (BTreeMap::new(), Vec::new());
        for model in models {
            let scopes = Vec::from_iter(
                model.factors.iter().map(|factor| (factor.owner, &factor.counted, &factor.sum)),
            );
            let choices = match solved.entry((scopes, Vec::from_iter(model.entry_lists()))) {
                Entry::Occupied(copy) => copy.into_mut(),
                Entry::Vacant(new) => match self.solve_by_count(model)? {
                    Some(choices) => new.insert(choices),
                    None => return Ok(None),
                },
            };
            all.push(Arc::clone(choices));
        }
        Ok(Some(all))
    }

    /// The optimum of `model` for each investor count at which it is within the margin of the best,
    /// or `None` if a search stays unproved. The optimum over a range of counts splits or prunes it.
    fn solve_by_count(&self, model: &Model<S>) -> Result<Option<Choices<S>>> {
        let size = model.variables.len();
        let (mut choices, mut min_score, mut ranges) = (BTreeMap::new(), None, Vec::new());
        ranges.push(0..size.min(*self.limits.end()) + 1);
        while let Some(range) = ranges.pop() {
            let mut limited = model.clone();
            let entry = |count| if range.contains(&count) { S::ZERO } else { S::FORBIDDEN };
            add_count_factor(&mut limited, (0..=size).map(entry).collect());
            let incumbent = Incumbent::new(&limited);
            solve_directly(self.run, &incumbent)?;
            let outcome = incumbent.outcome();
            if !outcome.is_proved() {
                return Ok(None);
            }
            let min_score =
                min_score.get_or_insert_with(|| self.min_relevant_score(&outcome.bound));
            let Some(best) = outcome.best.filter(|best| best.score >= *min_score) else { continue };
            let count = investors(&best.actions);
            let sides = [range.start..count, count + 1..range.end];
            ranges.extend(sides.into_iter().filter(|side| !side.is_empty()));
            choices.insert(count, best);
        }
        Ok(Some(Arc::new(choices)))
    }

    /// The lowest score within the margin of `best`.
    fn min_relevant_score(&self, best: &S) -> S {
        self.margin.as_ref().map_or(S::FORBIDDEN, |margin| best.minus(margin))
    }

    fn convolve(
        &self,
        mut totals: Totals<S>,
        all: &[Choices<S>],
    ) -> Result<(Totals<S>, Vec<Picks>), Stopped> {
        let control = &self.run.control;
        let (mut reservation, mut bytes, mut all_picks) =
            (control.memory.reserve(0)?, 0, Vec::new());
        for choices in all {
            control.add_ticks(totals.scores.len() * choices.len())?;
            let mut counts = choices.keys().copied();
            let (min_own, max_own) =
                (counts.clone().next().unwrap_or(0), counts.next_back().unwrap_or(0));
            let min_count = totals.min_count + min_own;
            let max_length = (self.limits.end() + 1).saturating_sub(min_count);
            let length = max_length.min(totals.scores.len() + max_own - min_own);
            bytes += length * size_of::<u32>();
            reservation.resize(bytes)?;
            let (mut scores, mut picks) = (vec![S::FORBIDDEN; length], vec![0; length]);
            for (&own, profile) in choices.iter() {
                let cells = scores.iter_mut().zip(&mut picks).skip(own - min_own);
                for ((best, pick), before) in cells.zip(&totals.scores) {
                    let score = before.plus(&profile.score);
                    if score > *best {
                        (*best, *pick) = (score, own as u32);
                    }
                }
            }
            let min_score = self.min_relevant_score(scores.iter().max().unwrap_or(&S::FORBIDDEN));
            let first = scores.iter().position(|score| *score >= min_score).unwrap_or(0);
            scores.truncate(
                scores.iter().rposition(|score| *score >= min_score).map_or(0, |index| index + 1),
            );
            totals = Totals { min_count: min_count + first, scores: scores.split_off(first) };
            all_picks.push(Picks { min_count, investors: picks });
        }
        Ok((totals, all_picks))
    }

    /// The best score of the other components if the largest has `own` investors, and their number
    /// of investors. It includes the price of all investors, which cancels the Lagrangian penalty.
    fn find_best_completion(&self, totals: &Totals<S>, own: usize) -> (S, usize) {
        let all = totals.scores.iter().zip(totals.min_count..);
        let allowed = all.filter(|(_, total)| self.limits.contains(&(total + own)));
        let refunded =
            allowed.map(|(score, total)| (score.plus(&self.price.total(total + own)), total));
        refunded.max().unwrap_or((S::FORBIDDEN, 0))
    }
}

/// Unlike other global factors, this one may have scores, so only `solve_directly` takes the model.
fn add_count_factor<S>(model: &mut Model<S>, entries: Vec<S>) {
    let scope = (0..model.variables.len() as u32).collect();
    model.add_factor(Role::WholeGame, None, scope, entries);
}
