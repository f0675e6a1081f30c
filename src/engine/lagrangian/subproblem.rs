//! The state that the stages share for one model.

use super::dual::Dual;
use crate::engine::local::Annealer;
use crate::engine::search::Incumbent;
use crate::model::factors::Score;
use crate::runtime::RunControl;

pub(super) struct Subproblem<'a, S> {
    pub dual: Dual<'a, S>,
    pub annealer: Annealer<'a, S>,
    pub incumbent: &'a Incumbent<'a, S>,
}

impl<S: Score> Subproblem<'_, S> {
    /// Offers the solution of a relaxation, after hill climbing if that is enabled.
    pub fn offer(&mut self, actions: &[bool], control: &RunControl) {
        self.annealer.offer_rounding(actions, self.incumbent, control);
    }
}
