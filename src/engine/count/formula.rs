//! A feasibility model as a formula of implications, clauses and counters (automata).
//!
//! An implication needs no state and a clause needs one bit, so a factor becomes a counter only if
//! its rows have no simpler pattern.

use super::automaton::Automaton;
use crate::model::factors::{Factor, Model, Score};
use crate::model::structure::Csr;
use crate::runtime::{RunControl, Stopped};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A variable and an action.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal(pub u32);

impl Literal {
    pub fn new(variable: u32, invests: bool) -> Self {
        Self(2 * variable + u32::from(invests))
    }

    pub fn variable(self) -> u32 {
        self.0 / 2
    }

    pub fn invests(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A clause or a counter.
#[derive(Clone, Copy)]
pub(super) struct Constraint {
    /// The member that `Formula::graph` joins to all the others. A constraint is split only below
    /// its hub.
    pub hub: u32,
    /// A counter's automaton; the hub is its owner.
    pub automaton: Option<u32>,
}

pub(super) struct Formula {
    /// The number of the model's variables, plus an auxiliary hub, fixed to abstain, for each
    /// constraint without one.
    pub variables: usize,
    /// For each literal, those that it implies.
    pub implied: Csr<Literal>,
    pub constraints: Vec<Constraint>,
    /// For each constraint, sorted: a clause's literals, or a counter's variables.
    pub members: Csr<Literal>,
    /// For each variable, the constraints that contain it.
    pub constraints_of: Csr,
    pub automata: Vec<Automaton>,
    /// For a weighted counter and a variable that it counts, the steps that investing takes. If
    /// negative, abstaining takes their absolute value.
    pub steps: Steps,
}

type Steps = FxHashMap<[u32; 2], i32>;

impl Formula {
    pub fn new(model: &Model<i64>, control: &RunControl) -> Result<Self, Stopped> {
        let mut builder =
            FormulaBuilder { variables: model.variables.len() as u32, ..FormulaBuilder::default() };
        if model.constant.is_forbidden() {
            builder.add_clause(None, []);
        }
        for (variable, index) in model.variables.iter().zip(0..) {
            for action in [false, true] {
                if variable.entries[usize::from(action)].is_forbidden() {
                    builder.add_clause(Some(Literal::new(index, !action)), []);
                }
            }
        }
        for (index, factor) in model.factors.iter().enumerate() {
            if factor.sum.is_some() { control.check() } else { control.check_periodically(index) }?;
            builder.add_factor(factor);
        }
        builder.finish(control)
    }

    /// The same formula with each variable replaced by its `rank`.
    pub fn renumber(&self, rank: &[u32]) -> Self {
        let rename =
            |literal: Literal| Literal::new(rank[literal.variable() as usize], literal.invests());
        let implications = self.implied.iter().zip(0..).flat_map(|(implied, from)| {
            implied.iter().map(move |&to| (rename(Literal(from)).0, rename(to)))
        });
        let constraints = self
            .constraints
            .iter()
            .map(|constraint| Constraint { hub: rank[constraint.hub as usize], ..*constraint });
        let members =
            self.members.iter().map(|members| members.iter().map(|&literal| rename(literal)));
        let implied = Csr::grouped(2 * self.variables, implications);
        let steps = self.steps.iter().map(|(&[constraint, variable], &steps)| {
            ([constraint, rank[variable as usize]], steps)
        });
        Self::from_parts(
            implied,
            constraints.collect(),
            members.collect(),
            self.automata.clone(),
            steps.collect(),
        )
    }

    fn from_parts(
        implied: Csr<Literal>,
        constraints: Vec<Constraint>,
        mut members: Csr<Literal>,
        automata: Vec<Automaton>,
        steps: Steps,
    ) -> Self {
        (0..members.len()).for_each(|constraint| members[constraint].sort_unstable());
        let variables = implied.len() / 2;
        let memberships = (members.iter().zip(0..)).flat_map(|(members, constraint)| {
            members.iter().map(move |literal| (literal.variable(), constraint))
        });
        let constraints_of = Csr::grouped(variables, memberships);
        Self { variables, implied, constraints, members, constraints_of, automata, steps }
    }

    /// The members of `constraint` among `variables`.
    pub fn members_in(&self, constraint: u32, variables: &Range<u32>) -> &[Literal] {
        let members = &self.members[constraint as usize];
        let before =
            |variable: u32| members.partition_point(|literal| literal.variable() < variable);
        &members[before(variables.start)..before(variables.end)]
    }

    /// The variables that share an implication with `variable`.
    pub fn partners(&self, variable: u32) -> impl Iterator<Item = u32> + Clone {
        let implied = |action| &self.implied[Literal::new(variable, action).0 as usize];
        implied(false).iter().chain(implied(true)).map(|literal| literal.variable())
    }

    pub fn is_weighted(&self, constraint: u32) -> bool {
        // Its first member may be the hub.
        let mut members = self.members[constraint as usize].iter().take(2);
        members.any(|literal| self.steps.contains_key(&[constraint, literal.variable()]))
    }

    pub fn automaton(&self, constraint: u32) -> Option<&Automaton> {
        self.constraints[constraint as usize].automaton.map(|index| &self.automata[index as usize])
    }

    /// Joins the two sides of each implication, and each hub to the other members of its
    /// constraint.
    pub fn graph(&self) -> Csr {
        let neighbours = |variable: u32| {
            let mut neighbours: Vec<u32> = self.partners(variable).collect();
            for &constraint in &self.constraints_of[variable as usize] {
                match self.constraints[constraint as usize].hub {
                    hub if hub != variable => neighbours.push(hub),
                    _ => neighbours.extend(
                        self.members[constraint as usize].iter().map(|literal| literal.variable()),
                    ),
                }
            }
            neighbours.retain(|&other| other != variable);
            neighbours.sort_unstable();
            neighbours.dedup();
            neighbours
        };
        (0..self.variables as u32).map(neighbours).collect()
    }
}

/// The patterns of allowed entries in a row that need no counter.
#[derive(Clone, Copy)]
enum RowPattern {
    Anything,
    Nothing,
    /// Some counted variable takes this action.
    Some(bool),
    /// All of them do.
    All(bool),
}

impl RowPattern {
    fn from_row(row: &[i64]) -> Option<Self> {
        let allowed = row.iter().filter(|entry| !entry.is_forbidden()).count();
        let [first, last] = [row[0], row[row.len() - 1]].map(|entry| !entry.is_forbidden());
        match allowed {
            0 => Some(Self::Nothing),
            _ if allowed == row.len() => Some(Self::Anything),
            _ if first == last => None,
            _ if allowed == row.len() - 1 => Some(Self::Some(last)),
            1 => Some(Self::All(last)),
            _ => None,
        }
    }
}

#[derive(Default)]
struct FormulaBuilder {
    variables: u32,
    binary_clauses: Vec<[Literal; 2]>,
    clauses: Csr<Literal>,
    clause_hubs: Vec<Option<u32>>,
    constraints: Vec<Constraint>,
    members: Csr<Literal>,
    automata: Vec<Automaton>,
    automaton_of: FxHashMap<[Vec<bool>; 2], u32>,
    steps: Steps,
}

impl FormulaBuilder {
    fn add_factor(&mut self, factor: &Factor<i64>) {
        let patterns = factor.rows().map(RowPattern::from_row).collect::<Option<Vec<_>>>();
        let Some(patterns) = patterns.filter(|_| factor.sum.is_none()) else {
            return self.add_counter(factor);
        };
        for (pattern, invests) in patterns.into_iter().zip([false, true]) {
            let owner_literal = factor.owner.map(|owner| Literal::new(owner, !invests));
            let literals = |action| factor.counted.iter().map(move |&v| Literal::new(v, action));
            match (pattern, owner_literal) {
                (RowPattern::Anything, _) => {}
                (RowPattern::Nothing, _) => self.add_clause(owner_literal, []),
                (RowPattern::Some(action), _) => self.add_clause(owner_literal, literals(action)),
                (RowPattern::All(action), None) => {
                    literals(action).for_each(|literal| self.add_clause(Some(literal), []))
                }
                (RowPattern::All(action), Some(owner_literal)) => {
                    self.binary_clauses
                        .extend(literals(action).map(|literal| [owner_literal, literal]));
                }
            }
        }
    }

    fn add_clause(&mut self, hub: Option<Literal>, others: impl IntoIterator<Item = Literal>) {
        self.clauses.push(hub.into_iter().chain(others));
        self.clause_hubs.push(hub.map(Literal::variable));
    }

    fn add_counter(&mut self, factor: &Factor<i64>) {
        let rows = [false, true].map(|action| factor.row(action));
        let end =
            factor.sum.as_ref().map_or(factor.counted.len(), |sum| sum.saturation_index() as usize);
        let columns = Vec::from_iter((0..=end).map(|index| factor.column_of(index)));
        let changes =
            |&index: &usize| rows.iter().any(|row| row[columns[index]] != row[columns[index - 1]]);
        let last = (1..=end).rfind(changes).unwrap_or(0);
        let rows = rows
            .map(|row| columns[..=last].iter().map(|&index| !row[index].is_forbidden()).collect());
        let automaton = *self.automaton_of.entry(rows).or_insert_with_key(|rows| {
            self.automata.push(Automaton::new(rows));
            self.automata.len() as u32 - 1
        });
        let hub = factor.owner.unwrap_or_else(|| self.add_hub());
        let keys = factor.counted.iter().map(|&variable| [self.constraints.len() as u32, variable]);
        self.steps.extend(keys.zip(factor.sum.iter().flat_map(|sum| sum.steps(end))));
        self.constraints.push(Constraint { hub, automaton: Some(automaton) });
        self.members.push(factor.counted.iter().chain([&hub]).map(|&v| Literal::new(v, true)));
    }

    fn add_hub(&mut self) -> u32 {
        let hub = self.variables;
        self.variables += 1;
        self.constraints.push(Constraint { hub, automaton: None });
        self.members.push([Literal::new(hub, false)]);
        hub
    }

    fn finish(mut self, control: &RunControl) -> Result<Formula, Stopped> {
        let clauses = std::mem::take(&mut self.clauses);
        let is_subsumed = find_subsumed(&clauses, self.variables as usize, control)?;
        for (index, clause) in clauses.iter().enumerate().filter(|pair| !is_subsumed[pair.0]) {
            if let &[a, b] = clause {
                self.binary_clauses.push([a, b]);
                continue;
            }
            let own = self.clause_hubs[index];
            let hub = own.unwrap_or_else(|| self.add_hub());
            self.constraints.push(Constraint { hub, automaton: None });
            let added = own.is_none().then_some(Literal::new(hub, true));
            self.members.push(clause.iter().copied().chain(added));
        }
        let mut pairs = self.binary_clauses;
        pairs.iter_mut().for_each(|pair| pair.sort_unstable());
        pairs.sort_unstable();
        pairs.dedup();
        let both_ways = pairs.iter().flat_map(|&[a, b]| [(a.negated().0, b), (b.negated().0, a)]);
        let implied = Csr::grouped(2 * self.variables as usize, both_ways);
        Ok(Formula::from_parts(implied, self.constraints, self.members, self.automata, self.steps))
    }
}

/// For each clause, whether another subsumes it. Of equal clauses, the first is kept.
fn find_subsumed(
    clauses: &Csr<Literal>,
    variables: usize,
    control: &RunControl,
) -> Result<Vec<bool>, Stopped> {
    let occurrences = clauses
        .iter()
        .zip(0..)
        .flat_map(|(clause, index)| clause.iter().map(move |literal| (literal.0, index)));
    let containing: Csr = Csr::grouped(2 * variables, occurrences);
    let mut is_subsumed = vec![false; clauses.len()];
    for (index, clause) in clauses.iter().enumerate() {
        control.check_periodically(index)?;
        let lists = clause.iter().map(|literal| &containing[literal.0 as usize]);
        let shortest = lists.clone().min_by_key(|list| list.len()).filter(|_| !is_subsumed[index]);
        for other in shortest.into_iter().flatten().filter(|&&other| other as usize != index) {
            is_subsumed[*other as usize] = is_subsumed[*other as usize]
                || lists.clone().all(|list| list.binary_search(other).is_ok());
        }
    }
    Ok(is_subsumed)
}
