//! The Lagrange multipliers of a model, and how its parts inherit them.

use crate::engine::lagrangian::tuning::dual as tuning;
use crate::model::factors::{Factor, Model, Role, Score};
use crate::model::presolve::Part;
use crate::model::structure::Csr;

/// The score added to a factor when its copy of one variable is 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Multiplier<T = f64> {
    pub unary: T,
    /// Added on top if the factor's owner invests too.
    pub pairwise: T,
}

impl<S: Score> Multiplier<S> {
    pub fn for_owner_action(&self, owner_invests: bool) -> S {
        if owner_invests { self.unary.plus(&self.pairwise) } else { self.unary.clone() }
    }
}

#[derive(Clone)]
pub(crate) struct Multipliers {
    /// For each factor, one for each variable of its scope.
    pub by_factor: Csr<Multiplier>,
    /// The temperature that they were tuned at.
    pub temperature: f64,
    /// Whether pairwise multipliers are in use. If not, they are all zero.
    pub are_paired: bool,
    /// The limit on the states of all trellises. The largest factors beyond it are priced.
    pub max_states: usize,
}

/// Two factors that count each other's owners.
pub(crate) struct Pair {
    /// For each of the two factors, the index of its own owner's multiplier.
    pub own: [usize; 2],
    /// For each of the two factors, the index of its multiplier for the other's owner.
    pub other: [usize; 2],
}

impl Multipliers {
    /// Multipliers that cancel each factor's average slope.
    pub fn initial<S: Score>(model: &Model<S>) -> Self {
        let by_factor = model.factors.iter().map(|factor| {
            let row = factor.row(false);
            let last = row.iter().rposition(|entry| !entry.is_forbidden()).unwrap_or(0);
            let level =
                factor.sum.as_ref().map_or(last as i128, |sum| *sum.levels(last..=last).end());
            let slope = (row[last].to_f64() - row[0].to_f64()) / level as f64;
            let price = if slope.is_finite() { slope } else { 0.0 };
            let weights = factor.owner.map(|_| 1).into_iter().chain(factor.weights());
            weights.map(move |weight| Multiplier { unary: -price * weight as f64, pairwise: 0.0 })
        });
        let max_states = tuning::INITIAL_STATES.max(tuning::INITIAL_STATES_PER_ARC * model.arcs());
        Self {
            by_factor: by_factor.collect(),
            temperature: f64::INFINITY,
            are_paired: true,
            max_states,
        }
    }

    /// The multipliers of `part`, the residual of `whole` with the other variables fixed to
    /// `actions`.
    pub fn restrict_to_part<S>(&self, whole: &Model<S>, part: &Part<S>, actions: &[bool]) -> Self {
        let (mut by_factor, mut kept) = (Csr::default(), Vec::<Multiplier>::new());
        for factor in &part.model.factors {
            let index = whole.position(factor.id).expect("a part keeps the ids of its factors");
            let original = &whole.factors[index];
            let fixed_owner = original.owner.filter(|_| factor.owner.is_none());
            let owner_action = fixed_owner.map(|owner| actions[owner as usize]);
            let mut free = factor.scope().map(|v| part.variables[v as usize]).peekable();
            let mut for_owner = 0.0;
            // Once one variable of a pair is fixed to 1, the pairwise multiplier becomes unary on
            // the other.
            for (variable, &old) in original.scope().zip(&self.by_factor[index]) {
                let is_free = free.next_if_eq(&variable).is_some();
                let unary = |unary| Multiplier { unary, pairwise: 0.0 };
                match (is_free, owner_action) {
                    (true, None) => kept.push(old),
                    (true, Some(false)) => kept.push(unary(old.unary)),
                    (true, Some(true)) => kept.push(unary(old.unary + old.pairwise)),
                    (false, None) if actions[variable as usize] => for_owner += old.pairwise,
                    (false, _) => {}
                }
            }
            debug_assert!(free.next().is_none(), "a part keeps the order of each scope");
            kept[0].unary += for_owner;
            by_factor.push(kept.drain(..));
        }
        Self { by_factor, ..*self }
    }

    /// `model` with each small unweighted factor owned by its player, so that it can be in pairs, and the same
    /// multipliers. Scores are unchanged.
    pub fn with_owners<S: Score>(&self, model: &Model<S>) -> (Model<S>, Self) {
        let (mut model, mut multipliers) = (model.clone(), self.clone());
        let mut owns = vec![false; model.variables.len()];
        model.factors.iter().flat_map(|factor| factor.owner).for_each(|v| owns[v as usize] = true);
        for (index, factor) in model.factors.iter_mut().enumerate() {
            let Factor {
                role: Role::Player(player),
                owner: owner @ None,
                counted,
                sum: None,
                entries,
                ..
            } = factor
            else {
                continue;
            };
            let own = counted.binary_search_by_key(player, |&v| model.variables[v as usize].player);
            if let Some(position) =
                own.ok().filter(|_| counted.len() <= tuning::MAX_COUNTED_WITH_OWNER)
                && !std::mem::replace(&mut owns[counted[position] as usize], true)
            {
                *owner = Some(counted.remove(position));
                *entries = [&entries[..entries.len() - 1], &entries[1..]].concat();
                multipliers.by_factor[index][..=position].rotate_right(1);
            }
        }
        model.validate();
        (model, multipliers)
    }

    /// The pairs among the factors that `may_pair`. Each multiplier is in `Pair::other` of at most
    /// one pair, since a variable owns at most one factor.
    pub fn pairs<S>(&self, model: &Model<S>, may_pair: impl Fn(usize) -> bool) -> Vec<Pair> {
        let mut factor_of_owner = vec![None::<usize>; model.variables.len()];
        let mut pairs = Vec::new();
        for (index, factor) in
            model.factors.iter().enumerate().filter(|entry| self.are_paired && may_pair(entry.0))
        {
            let Some(owner) = factor.owner else { continue };
            for (position, &variable) in factor.counted.iter().enumerate() {
                let Some(earlier) = factor_of_owner[variable as usize] else { continue };
                if let Ok(back) = model.factors[earlier].counted.binary_search(&owner) {
                    let own = [index, earlier].map(|factor| self.by_factor.span(factor).start);
                    pairs.push(Pair { own, other: [own[0] + 1 + position, own[1] + 1 + back] });
                }
            }
            factor_of_owner[owner as usize] = Some(index);
        }
        pairs
    }

    /// Integer multipliers, in which those of each of `pairs` cancel exactly. Any such multipliers
    /// give a valid bound, so they are set to 0 if they could overflow.
    pub fn rounded<S: Score>(&self, pairs: &[Pair]) -> Csr<Multiplier<S>> {
        let all = self.by_factor.items();
        let total: f64 =
            all.iter().map(|multiplier| multiplier.unary.abs() + multiplier.pairwise.abs()).sum();
        let whole = |value: f64| if total < S::HEADROOM { S::from_f64(value) } else { S::ZERO };
        let unary = |multiplier: &Multiplier| Multiplier {
            unary: whole(multiplier.unary),
            pairwise: S::ZERO,
        };
        let mut rounded: Csr<_> =
            self.by_factor.iter().map(|list| list.iter().map(unary)).collect();
        for &Pair { other: [first, second], .. } in pairs {
            let pairwise = whole(all[first].pairwise);
            rounded.items_mut()[second].pairwise = S::ZERO.minus(&pairwise);
            rounded.items_mut()[first].pairwise = pairwise;
        }
        rounded
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.by_factor.items())
    }
}
