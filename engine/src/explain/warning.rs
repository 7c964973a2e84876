//! The warnings that an observer gets.

use crate::CallSite;

/// A way in which a class field silently does something other than it seems to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hazard {
    /// A property was read before the field of that name was defined, and had another value.
    EarlyRead,
    /// A field has replaced a value that had been assigned.
    Overwritten,
    /// A field was defined where an assignment would have run an inherited setter.
    SkippedSetter,
    /// A field hides a method or an accessor of a subclass.
    HiddenMember,
}

impl Hazard {
    /// Its stable name, such as `early-read`.
    pub fn code(self) -> &'static str {
        match self {
            Self::EarlyRead => "early-read",
            Self::Overwritten => "overwritten",
            Self::SkippedSetter => "skipped-setter",
            Self::HiddenMember => "hidden-member",
        }
    }
}

/// A hazard that has really happened.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Warning {
    /// Its kind.
    pub hazard: Hazard,
    /// The class that declares the field.
    pub class: String,
    /// The field's name.
    pub name: String,
    /// What has happened, in one line.
    pub message: String,
    /// The field.
    pub field: Label,
    /// The read, the assignment, the setter or the hidden member, unless that is built in.
    pub cause: Option<Label>,
    /// The calls that led from a constructor or an initialiser to the read or the assignment, innermost first.
    pub calls: Vec<CallSite>,
    /// How to fix it.
    pub help: String,
}

/// A place, and what it has to do with a [`Warning`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub site: CallSite,
    /// A few words on it.
    pub text: String,
}
