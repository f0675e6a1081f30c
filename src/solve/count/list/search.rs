//! Enumerates the actions of the components that have no diagram.

use crate::engine::lookahead::Lookahead;
use crate::engine::sat;
use crate::game::question::Method;
use crate::model::factors::Model;
use crate::model::presolve::Part;
use crate::runtime::{RunControl, Stopped};
use crate::solve::count::components::LOOKAHEAD_TICKS;
use crate::solve::optimize::BudgetEnumerator;
use crate::solve::run::Run;

pub(super) enum ComponentSearch<'a> {
    /// The Cartesian product of the components' profiles, the first component varying fastest.
    Product { cursors: Vec<ComponentCursor<'a>>, has_started: bool },
    /// A search within a budget, and the variables whose actions are taken from it.
    Priced(BudgetEnumerator<'a>, Vec<u32>),
}

impl<'a> ComponentSearch<'a> {
    pub fn from_parts(run: &'a Run, parts: &'a [Part<i64>]) -> Result<Self, Stopped> {
        let cursor = |(index, part): (usize, &'a Part<i64>)| {
            let (source, is_last) =
                (Some(Source::new(run, &part.model)?), index + 1 == parts.len());
            Ok(ComponentCursor { part, source, cache: Vec::new(), next: 0, is_last })
        };
        let cursors = parts.iter().enumerate().map(cursor).collect::<Result<_, Stopped>>()?;
        Ok(Self::Product { cursors, has_started: false })
    }

    /// Writes the next actions of its players into `profile`. Returns `false` once it is exhausted.
    pub fn next(&mut self, profile: &mut [bool]) -> Result<bool, Stopped> {
        match self {
            Self::Product { cursors, has_started: has_started @ false } => {
                *has_started = true;
                cursors
                    .iter_mut()
                    .try_fold(true, |has_any, cursor| Ok(has_any && cursor.advance(profile)?))
            }
            Self::Product { cursors, .. } => {
                for cursor in cursors {
                    if cursor.advance(profile)? {
                        return Ok(true);
                    }
                    cursor.next = 0;
                    cursor.advance(profile)?;
                }
                Ok(false)
            }
            Self::Priced(listing, variables) => {
                let Some(found) = listing.next()? else { return Ok(false) };
                variables
                    .iter()
                    .for_each(|&variable| profile[variable as usize] = found[variable as usize]);
                Ok(true)
            }
        }
    }

    /// How much of the budget its players use. A product is used only if any budget is among its
    /// factors.
    pub fn investors(&self, profile: &[bool]) -> usize {
        match self {
            Self::Product { .. } => 0,
            Self::Priced(_, variables) => {
                variables.iter().filter(|&&variable| profile[variable as usize]).count()
            }
        }
    }
}

enum Source<'a> {
    Sat(sat::ProfileEnumerator),
    Lookahead(Lookahead<'a>, &'a RunControl),
}

impl<'a> Source<'a> {
    fn new(run: &'a Run, model: &'a Model<i64>) -> Result<Self, Stopped> {
        let method = run.options.method;
        if method != Method::Sat
            && let Some(mut search) = Lookahead::new(model)
            && (method == Method::Lookahead
                || search.estimate_ticks(LOOKAHEAD_TICKS, &run.control).is_some())
        {
            return Ok(Self::Lookahead(search, &run.control));
        }
        sat::ProfileEnumerator::new(model, &run.control).map(Self::Sat)
    }
}

pub(super) struct ComponentCursor<'a> {
    part: &'a Part<i64>,
    /// `None` once it is exhausted.
    source: Option<Source<'a>>,
    /// The profiles so far, for later passes. The last component makes only one pass.
    cache: Vec<Vec<bool>>,
    next: usize,
    is_last: bool,
}

impl ComponentCursor<'_> {
    /// Writes the component's next profile into `whole`. Returns `false` at the end of a pass.
    fn advance(&mut self, whole: &mut [bool]) -> Result<bool, Stopped> {
        if self.next == self.cache.len() {
            let found = match &mut self.source {
                Some(Source::Sat(profiles)) => profiles.next()?,
                Some(Source::Lookahead(search, control)) => search.next(control)?,
                None => None,
            };
            let Some(found) = found else {
                self.source = None;
                return Ok(false);
            };
            if self.is_last {
                (self.cache, self.next) = (Vec::new(), 0);
            }
            self.cache.push(found);
        }
        self.part.scatter(&self.cache[self.next], whole);
        self.next += 1;
        Ok(true)
    }
}
