//! Runs the matcher on a string, and keeps the realm's latest match.

use std::ops::Range;

use super::pattern::{Compiled, Pattern};
use super::state;
use crate::Realm;
use crate::builtins::prelude::*;
use crate::builtins::string::advance;
use crate::regexp::{Captures, Flags, MatchError, Matcher};

/// The matcher, which knows where the latest match lay, and the string that it lay in.
#[derive(Default)]
pub(super) struct Latest {
    pub matcher: Matcher,
    pub subject: JsString,
    /// What a script has since assigned to `RegExp.input`.
    pub input: Option<JsString>,
}

/// Lends `work` the latest match of the current realm.
pub(super) fn with_latest<T>(cx: &Context, work: impl FnOnce(&mut Latest) -> T) -> T {
    let mut latest = state(cx).latest.take().unwrap_or_default();
    let result = work(&mut latest);
    state(cx).latest.set(Some(latest));
    result
}

/// One or more searches for a pattern in a string. Drop it before calling a script, which may read `RegExp.$1`.
pub(super) struct Search<'a> {
    pub code: &'a Compiled,
    pub subject: &'a JsString,
    pub flags: Flags,
    realm: Realm,
    /// Taken from the realm until this is dropped.
    latest: Option<Box<Latest>>,
}

impl<'a> Search<'a> {
    #[inline]
    pub fn new(cx: &mut Context, pattern: &'a Pattern, subject: &'a JsString) -> Completion<Self> {
        let code = pattern.code(cx)?;
        Ok(Self { code, subject, flags: pattern.flags, realm: cx.realm(), latest: state(cx).latest.take() })
    }

    /// The first match from `from` on, or with the `y` flag the one that starts there.
    #[inline]
    pub fn find(&mut self, cx: &mut Context, from: usize) -> Completion<Option<Range<usize>>> {
        let latest = self.latest.get_or_insert_default();
        let (regex, sticky) = (&self.code.regex, self.flags.has(Flags::STICKY));
        let mut stopped = Ok(());
        let mut poll = || {
            stopped = cx.poll();
            stopped.is_err()
        };
        let result = match self.subject.units() {
            Units::Latin1(text) => latest.matcher.find(regex, text, from, sticky, &mut poll),
            Units::Utf16(text) => latest.matcher.find(regex, text, from, sticky, &mut poll),
        };
        match result {
            Ok(true) => {
                latest.subject = self.subject.clone();
                latest.input = None;
                Ok(Some(latest.matcher.captures().whole()))
            }
            Ok(false) => Ok(None),
            Err(MatchError::Interrupted) => stopped.map(|()| None),
            Err(MatchError::StackOverflow) => {
                Err(cx.range_error("Maximum call stack size exceeded: the regular expression backtracks too deeply"))
            }
        }
    }

    /// The match after `previous`, as a global search finds it.
    #[inline]
    pub fn find_after(&mut self, cx: &mut Context, previous: &Range<usize>) -> Completion<Option<Range<usize>>> {
        cx.poll()?;
        let from = if previous.is_empty() { self.step(previous.end) } else { previous.end };
        self.find(cx, from)
    }

    /// The index of the character after the one at `index`.
    #[inline]
    pub fn step(&self, index: usize) -> usize {
        if self.flags.either_unicode() { advance(self.subject.units(), index) } else { index + 1 }
    }

    /// The groups of the match that has just been found.
    #[inline]
    pub fn captures(&self) -> Captures<'_> {
        self.latest.as_ref().map(|latest| latest.matcher.captures()).unwrap_or_default()
    }
}

impl Drop for Search<'_> {
    #[inline]
    fn drop(&mut self) {
        self.realm.0.read().regexp.latest.set(self.latest.take());
    }
}

/// The text of a group, or `undefined`.
#[inline]
pub(super) fn group_value(subject: &JsString, group: Option<Range<usize>>) -> Value {
    group.map(|group| subject.slice(group.start, group.end)).into()
}
