//! The events that an observer gets.

use super::Hazard;
use crate::{CallSite, Value};

/// One thing that has happened.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// How many steps are open around it. An [`End`](Step::End) has the depth of the step that it closes.
    pub depth: usize,
    /// Where it has happened, if that is in a script.
    pub site: Option<CallSite>,
    /// What has happened.
    pub step: Step,
}

/// What an [`Event`] is about. Names are ready to be shown; [`Value::preview`] shows a value and runs no script.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Step {
    /// A class definition begins, or goes on after an `await` or a `yield`. It [opens](Self::opens).
    Class {
        /// Its name.
        class: String,
        /// Whether it goes on.
        is_resumed: bool,
    },
    /// The expression after `extends` has given this.
    Heritage(Value),
    /// A computed key has given this.
    ComputedKey(Value),
    /// A class has put methods and accessors on itself or its prototype, or given its private ones to an object.
    Methods {
        /// The class.
        class: String,
        /// Their names, without those that are computed.
        names: Vec<String>,
        /// Whether they are static.
        is_static: bool,
        /// Whether they are private.
        is_private: bool,
    },
    /// A class or a function is called with `new`. It [opens](Self::opens), and ends with the object.
    Construct {
        /// What is called.
        class: String,
        /// The name of `new.target`.
        new_target: String,
        /// What it extends, nearest first.
        ancestors: Vec<String>,
        /// The arguments.
        arguments: Vec<Value>,
    },
    /// `super()` calls the parent. It [opens](Self::opens), and ends with a value if that replaces `this`.
    Super {
        /// The parent.
        class: String,
        /// The arguments, unless the parent is built in.
        arguments: Option<Vec<Value>>,
    },
    /// The object that is being constructed has been made.
    Created {
        /// The name of its prototype, such as `Row.prototype`.
        prototype: String,
    },
    /// A field's initialiser runs. It [opens](Self::opens), and ends with the field's value.
    Field {
        /// The class that declares it.
        class: String,
        /// Its name.
        name: String,
        /// Whether it is static.
        is_static: bool,
    },
    /// A static block runs. It [opens](Self::opens).
    StaticBlock {
        /// Its class.
        class: String,
    },
    /// A class has added its fields, and the code of its constructor has its turn.
    Body {
        /// The class.
        class: String,
        /// Whether that code has begun before, and goes on after its `super()`.
        is_after_super: bool,
    },
    /// An unfinished object or class is asked for a property that a field has yet to define.
    Read(Access),
    /// A property of an unfinished object or class is assigned to.
    Write(Access),
    /// The open field runs into a hazard. Unlike a warning, this is told each time.
    Hazard {
        /// Which one.
        hazard: Hazard,
        /// A few words on what the field does.
        note: String,
    },
    /// The innermost open step is over.
    End(Outcome),
    /// A module's code starts.
    ModuleStarts(String),
    /// A module cannot start before some of its imports have ended.
    ModuleWaits {
        /// The module.
        module: String,
        /// Those imports.
        imports: Vec<String>,
    },
    /// A module imports one that cannot run first, since that is waiting for it in a cycle.
    ModuleCycle {
        /// The module.
        module: String,
        /// What it imports.
        import: String,
    },
    /// A module's code stops at a top-level `await`.
    ModuleAwaits(String),
    /// A module's code goes on after a top-level `await`.
    ModuleResumes(String),
    /// A module's code is over, or will never start since an import has failed.
    ModuleEnds(String, Outcome),
    /// A source import has taken a module's source object, and does not run it.
    ModuleSource(String),
    /// An `import defer` puts off a module that has not run.
    #[non_exhaustive]
    ModuleDeferred {
        /// The module.
        module: String,
        /// The modules of its graph that run now all the same, as they have a top-level `await`. It may be one itself.
        awaiting: Vec<String>,
    },
    /// A use of its namespace makes a deferred module run.
    #[non_exhaustive]
    ModuleNeeded {
        /// The module.
        module: String,
        /// The kind of use.
        demand: Demand,
        /// The property's name, unless all names are asked for.
        name: Option<String>,
    },
}

/// A use of a deferred namespace that needs its module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demand {
    /// A property is read.
    Get,
    /// It is asked whether it has a property, as by `in`.
    Has,
    /// It is asked for its own property, as by `Object.hasOwn`.
    Describe,
    /// A property is defined.
    Define,
    /// A property is deleted.
    Delete,
    /// Its keys are listed.
    Keys,
}

impl Step {
    /// Whether the events up to the matching [`End`](Self::End) are part of this step.
    pub fn opens(&self) -> bool {
        use Step::{Class, Construct, Field, StaticBlock, Super};
        matches!(self, Class { .. } | Construct { .. } | Super { .. } | Field { .. } | StaticBlock { .. })
    }
}

/// A read of a property, or an assignment to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Access {
    /// The constructor, initialiser or static block that is running, as in `View constructor`.
    pub actor: String,
    /// The function that makes the access, if the actor has called one.
    pub through: Option<String>,
    /// The property's name.
    pub name: String,
    /// What is read or assigned.
    pub value: Value,
    /// The class that has yet to define a field of that name, unless this is such a field's own initialiser.
    pub defined_later_by: Option<String>,
}

/// How a step has ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// Normally, with a value if the step has one.
    Done(Option<Value>),
    /// With this exception.
    Threw(Value),
    /// At an `await` or a `yield`.
    Suspended,
    /// The script was stopped, or its generator was closed.
    Stopped,
}

impl Access {
    /// The property as code would reach it: `this.size`, `this[0]`, `this[Symbol(id)]`.
    pub fn property(&self) -> String {
        super::naming::on_this(&self.name)
    }
}
