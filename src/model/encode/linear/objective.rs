//! Builds the program, and combines the factors into the objective of each [`ObjectiveKind`].

use super::factor::{ExactFactor, Piece};
use super::{Expression, Linear, Role};
use crate::game::Number;
use crate::model::factors::{Model, ObjectiveKind, Score};
use crate::runtime::{RunControl, Stopped};

impl Linear {
    /// Builds the program whose optimum is `value` of the optimal score of `model`.
    ///
    /// `value` must be increasing and, under [`ObjectiveKind::Sum`], proportional to its argument.
    pub fn from_model<S: Score>(
        model: &Model<S>,
        value: impl Fn(&S) -> Number,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let mut linear = Self::default();
        for _ in &model.variables {
            linear.unit_column(Role::Action);
        }
        if model.constant.is_forbidden() {
            linear.at_most(&Expression::constant(1), &Expression::default());
            return Ok(linear);
        }
        let (objective_kind, base) = (model.objective_kind, base(model));
        let entry = |entry: &S| match objective_kind {
            _ if entry.is_forbidden() => None,
            ObjectiveKind::Feasible | ObjectiveKind::Sum => Some(value(entry)),
            ObjectiveKind::Least | ObjectiveKind::Greatest => {
                Some(value(&objective_kind.combine(entry, &base)))
            }
        };
        let mut objective = match objective_kind {
            ObjectiveKind::Least => {
                let allowed = model.entry_lists().flatten().filter(|e| !e.is_forbidden());
                linear.column(Role::Level, value(allowed.fold(&base, Ord::min)), value(&base))
            }
            _ => Expression::constant(value(&base)),
        };
        let mut picks = Expression::default();
        let unary = (0..model.variables.len() as u32).map(|v| (Some(v), &[][..], None));
        let scopes =
            unary.chain(model.factors.iter().map(|f| (f.owner, &f.counted[..], f.sum.as_deref())));
        let (mut reservation, mut row_count, mut term_count) = (control.memory.reserve(0)?, 0, 0);
        for ((owner, counted, sum), entries) in scopes.zip(model.entry_lists()) {
            control.check()?;
            let rows = entries.chunks(entries.len() >> usize::from(owner.is_some()));
            let rows = rows.map(|row| row.iter().map(entry).collect()).collect();
            let pieces = linear.encode_factor(
                &ExactFactor { owner, counted, sum, rows },
                objective_kind == ObjectiveKind::Greatest,
            );
            match objective_kind {
                ObjectiveKind::Feasible | ObjectiveKind::Sum => {
                    objective.add(1, &selected_entry(pieces))
                }
                ObjectiveKind::Least => linear.at_most(&objective, &selected_entry(pieces)),
                ObjectiveKind::Greatest => linear.add_picks(pieces, &mut picks, &mut objective),
            }
            term_count +=
                linear.rows[row_count..].iter().map(|row| row.terms.capacity()).sum::<usize>();
            row_count = linear.rows.len();
            reservation.resize(
                size_of_val(&linear.columns[..])
                    + size_of_val(&linear.rows[..])
                    + (term_count + objective.terms.len()) * size_of::<(usize, Number)>(),
            )?;
        }
        linear.at_most(&picks, &Expression::constant(1));
        linear.objective = objective.merged();
        Ok(linear)
    }

    /// For a max objective: adds a column for each piece that, if the piece is active, can raise the
    /// objective from its constant to the piece's value.
    fn add_picks(
        &mut self,
        pieces: Vec<Piece>,
        picks: &mut Expression,
        objective: &mut Expression,
    ) {
        for piece in pieces {
            if piece.value > objective.constant {
                let pick = self.unit_column(Role::Pick);
                self.at_most(&pick, &piece.is_active);
                picks.add(1, &pick);
                objective.add(&piece.value - &objective.constant, &pick);
            }
        }
    }
}

/// The selected entry of one factor. Exactly one piece is active, so the coefficients can be
/// differences from the first.
fn selected_entry(pieces: Vec<Piece>) -> Expression {
    let origin = pieces.first().map_or(0.into(), |first| first.value.clone());
    let mut selected_entry = Expression::constant(origin.clone());
    for piece in pieces {
        selected_entry.add(&piece.value - &origin, &piece.is_active);
        selected_entry.add(1, &piece.rise);
    }
    selected_entry
}

/// The constant of a sum, an upper bound of a min objective, or a lower bound of a max objective.
/// Entries beyond the bound, including neutral ones, are clamped to it.
fn base<S: Score>(model: &Model<S>) -> S {
    let allowed = model.entry_lists().map(|list| list.iter().filter(|e| !e.is_forbidden()));
    match model.objective_kind {
        ObjectiveKind::Feasible | ObjectiveKind::Sum => &model.constant,
        ObjectiveKind::Least => allowed.filter_map(Iterator::max).fold(&model.constant, Ord::min),
        ObjectiveKind::Greatest => {
            allowed.filter_map(Iterator::min).fold(&model.constant, Ord::max)
        }
    }
    .clone()
}
