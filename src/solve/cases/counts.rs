//! Adds up the counts of the cases.

use super::unite_methods;
use crate::game::Game;
use crate::game::question::{Count, Question, Status};
use num_bigint::BigUint;
use std::collections::BTreeMap;

pub(super) fn merge(game: &Game, cases: &[Question], counts: &[Option<Count>]) -> Count {
    let known = || counts.iter().flatten();
    let is_complete = counts
        .iter()
        .all(|count| count.as_ref().is_some_and(|count| count.status == Status::Optimal));
    let upper = |(case, count): (&Question, &Option<Count>)| {
        let free =
            || case.filter.actions(game.players()).iter().filter(|action| action.is_none()).count();
        count
            .as_ref()
            .and_then(Count::upper)
            .cloned()
            .unwrap_or_else(|| BigUint::from(1u8) << free())
    };
    let (sum, methods) =
        (known().map(Count::equilibria).sum(), known().map(|count| &count.methods));
    let mut total = match is_complete {
        true => Count::exactly(sum),
        false => Count::between(sum, Some(cases.iter().zip(counts).map(upper).sum())),
    };
    total.methods = unite_methods(methods);
    if !is_complete {
        total.mark_as_stopped();
    } else {
        total.by_investors = known().try_fold(BTreeMap::<_, BigUint>::new(), |mut sums, count| {
            count
                .by_investors()?
                .iter()
                .for_each(|(&k, count)| *sums.entry(k).or_default() += count);
            Some(sums)
        });
        total.marginals = known()
            .try_fold(vec![BigUint::ZERO; game.players()], |mut sums, count| {
                sums.iter_mut().zip(count.marginals()?).for_each(|(sum, addend)| *sum += addend);
                Some(sums)
            })
            .map(Into::into);
    }
    total
}
