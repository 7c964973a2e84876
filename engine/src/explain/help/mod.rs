//! Works out why this run has met an error of the object model, for the `help:` line of its report.

mod private;
mod this;

pub(crate) use private::{PrivateOwner, closed_to_private, missing_private};
pub(crate) use this::{
    missing_this, not_a_method, nullish_receiver, proxied_receiver, returned_without_super, this_before_super,
};

use super::naming::is_name_part;
use crate::eval::Activation;
use crate::{Context, Thrown};

/// How many running functions are searched for a cause.
const MOST_FRAMES: usize = 64;
/// How much of the source before a place is searched for the names that lead to it.
const LOOK_BEHIND: u32 = 120;

impl Context {
    /// Gives the error that has just been thrown the help that `advise` finds, if any.
    #[cold]
    #[inline(never)]
    pub(crate) fn with_help(&mut self, thrown: Thrown, advise: impl FnOnce(&Self) -> Option<String>) -> Thrown {
        if let Some((error, help)) = self.pending.as_object().zip(advise(self)) {
            error.set_error_help(help);
        }
        thrown
    }
}

/// The names before the property that a function is accessing: `this.items` in `this.items.push`. It is `None` if the
/// receiver is any other sort of expression.
fn receiver_text(function: &Activation) -> Option<String> {
    let end = function.position.start;
    let before = function.text(end.saturating_sub(LOOK_BEHIND), end);
    let mut rest = before.trim_end();
    if function.text(end, end + 1) != "[" {
        rest = rest.strip_suffix('.')?.trim_end_matches('?').trim_end();
    }
    let start = rest.trim_end_matches(|character| is_name_part(character) || matches!(character, '.' | '#')).len();
    let path = rest[start..].strip_prefix("...").unwrap_or(&rest[start..]);
    path.starts_with(is_name_part).then(|| path.into())
}
