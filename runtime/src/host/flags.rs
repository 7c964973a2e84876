//! Node's flags: which of them exist here, how they are written, and which a runtime was given.
//!
//! Rust asks `flags::given(cx).is_on("name")`, and JavaScript `require('host/flags').isOn('name')`.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use espalier_engine::{Call, Completion, Context, Object, Value};

use self::Form::{Choice, Count, Given, Switch, Text};
use super::declare::{Method, object_with};
use super::errors::string_argument;

#[derive(Clone, Copy, Debug)]
enum Form {
    /// `--name` or `--no-name`, with what holds if neither is given.
    Switch(bool),
    /// A switch that is always so. It is accepted only where it asks for that.
    Given(bool),
    Text,
    Count,
    Choice(&'static [&'static str]),
}

const FLAGS: &[(&str, Form)] = &[
    ("conditions", Text),
    ("deprecation", Switch(true)),
    ("disable-warning", Text),
    ("dns-result-order", Choice(&["verbatim", "ipv4first", "ipv6first"])),
    ("enable-source-maps", Switch(false)),
    ("env-file", Text),
    ("env-file-if-exists", Text),
    ("experimental-import-text", Switch(false)),
    ("experimental-vm-modules", Switch(false)),
    ("expose-gc", Switch(false)),
    ("import", Text),
    ("input-type", Choice(&["commonjs", "module"])),
    ("insecure-http-parser", Switch(false)),
    ("max-http-header-size", Count),
    ("max-old-space-size", Count),
    ("network-family-autoselection", Switch(true)),
    ("network-family-autoselection-attempt-timeout", Count),
    ("pending-deprecation", Switch(false)),
    ("require", Text),
    ("stack-trace-limit", Count),
    ("test", Switch(false)),
    ("test-concurrency", Count),
    ("test-force-exit", Switch(false)),
    ("test-global-setup", Text),
    ("test-isolation", Choice(&["process", "none"])),
    ("test-name-pattern", Text),
    ("test-only", Switch(false)),
    ("test-reporter", Text),
    ("test-reporter-destination", Text),
    ("test-shard", Text),
    ("test-skip-pattern", Text),
    ("test-timeout", Count),
    ("test-update-snapshots", Switch(false)),
    ("throw-deprecation", Switch(false)),
    ("tls-max-v1.2", Switch(false)),
    ("tls-min-v1.3", Switch(false)),
    ("trace-deprecation", Switch(false)),
    ("trace-warnings", Switch(false)),
    ("unhandled-rejections", Choice(&["throw", "strict", "warn", "warn-with-error-code", "none"])),
    ("use-env-proxy", Switch(false)),
    ("use-system-ca", Switch(false)),
    ("warnings", Switch(true)),
    ("watch", Switch(false)),
    ("watch-kill-signal", Text),
    ("watch-path", Text),
    ("watch-preserve-output", Switch(false)),
    ("addons", Given(false)),
    ("async-context-frame", Given(true)),
    ("experimental-abortcontroller", Given(true)),
    ("experimental-detect-module", Given(true)),
    ("experimental-fetch", Given(true)),
    ("experimental-global-customevent", Given(true)),
    ("experimental-global-navigator", Given(true)),
    ("experimental-global-webcrypto", Given(true)),
    ("experimental-json-modules", Given(true)),
    ("experimental-modules", Given(true)),
    ("experimental-repl-await", Given(true)),
    ("experimental-require-module", Given(true)),
    ("experimental-sqlite", Given(false)),
    ("experimental-strip-types", Given(false)),
    ("experimental-test-snapshots", Given(true)),
    ("experimental-top-level-await", Given(true)),
    ("experimental-websocket", Given(true)),
    ("experimental-webstorage", Given(false)),
    ("experimental-worker", Given(true)),
    ("jitless", Given(true)),
    ("require-module", Given(true)),
    ("strip-types", Given(false)),
    ("tls-max-v1.3", Given(true)),
    ("tls-min-v1.2", Given(true)),
    ("trace-uncaught", Given(true)),
    ("use-bundled-ca", Given(true)),
];

const ALIASES: &[(&str, &str)] =
    &[("-C", "conditions"), ("-r", "require"), ("--experimental-test-isolation", "test-isolation")];

/// These may not stand in `NODE_OPTIONS`.
const ONLY_ON_THE_COMMAND_LINE: &[&str] = &["env-file", "env-file-if-exists", "test"];

/// A flag as it is written.
struct Spelling<'a> {
    name: &'static str,
    form: Form,
    is_negated: bool,
    /// What follows `=`.
    value: Option<&'a str>,
}

impl<'a> Spelling<'a> {
    fn read(word: &'a str) -> Option<Self> {
        let (head, value) = match word.split_once('=') {
            Some((head, value)) if head.starts_with("--") => (head, Some(value)),
            _ => (word, None),
        };
        let head = head.replace('_', "-");
        let alias = ALIASES.iter().find(|alias| alias.0 == head).map(|alias| alias.1);
        let long = alias.or_else(|| head.strip_prefix("--"))?;
        let positive = long.strip_prefix("no-");
        let &(name, form) = FLAGS.iter().find(|flag| flag.0 == positive.unwrap_or(long))?;
        Some(Self { name, form, is_negated: positive.is_some(), value })
    }

    fn wants_next_word(&self) -> bool {
        self.value.is_none() && !matches!(self.form, Switch(_) | Given(_))
    }
}

/// Why flags were refused. Its text names the flag.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlagError(String);

impl fmt::Display for FlagError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for FlagError {}

/// Flags of Node's, in the order in which they were given. Each is known by its long name, with no `--` or `no-`.
///
/// ```
/// let flags = espalier_runtime::NodeFlags::from_node_options("--no-warnings -C \"my condition\"").unwrap();
/// assert!(!flags.is_on("warnings"));
/// assert_eq!(flags.value("conditions"), Some("my condition"));
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NodeFlags(Vec<(&'static str, String)>);

impl NodeFlags {
    /// Reads the text of the variable `NODE_OPTIONS`.
    pub fn from_node_options(text: &str) -> Result<Self, FlagError> {
        let mut flags = Self::default();
        let mut words = split(text)?.into_iter();
        while let Some(word) = words.next().filter(|word| word.starts_with('-')) {
            let is_known = flags.take(&word, || words.next())?;
            if !is_known || flags.0.last().is_some_and(|(name, _)| ONLY_ON_THE_COMMAND_LINE.contains(name)) {
                return Err(FlagError(format!("{word} is not allowed in NODE_OPTIONS")));
            }
        }
        Ok(flags)
    }

    /// Each way to write a flag that `NODE_OPTIONS` may hold.
    pub(crate) fn allowed_in_node_options() -> Vec<String> {
        let mut words: Vec<String> = ALIASES.iter().map(|alias| alias.0.into()).collect();
        for (name, form) in FLAGS.iter().filter(|flag| !ONLY_ON_THE_COMMAND_LINE.contains(&flag.0)) {
            if !matches!(form, Given(false)) {
                words.push(format!("--{name}"));
            }
            if matches!(form, Switch(_) | Given(false)) {
                words.push(format!("--no-{name}"));
            }
        }
        words
    }

    /// Adds the flag `word`, if it is one of Node's that exists here, and tells whether it is. `next` gives the word
    /// after it, for a value.
    pub fn take(&mut self, word: &str, next: impl FnOnce() -> Option<String>) -> Result<bool, FlagError> {
        let Some(Spelling { name, form, is_negated, value }) = Spelling::read(word) else { return Ok(false) };
        let refuse = |why: &str| Err(FlagError(format!("{} {why}", word.split('=').next().unwrap_or(word))));
        let value = match (form, value) {
            (Given(is_so), _) if is_so == is_negated => return refuse("asks for something that Espalier lacks"),
            (Switch(_) | Given(_), Some(_)) => return refuse("takes no value"),
            (Switch(_) | Given(_), None) => Some((!is_negated).to_string()),
            _ if is_negated => return refuse("is an invalid negation because it is not a boolean option"),
            (_, Some(value)) => Some(value.to_owned()).filter(|value| !value.is_empty()),
            (_, None) => next().filter(|value| !value.starts_with('-')),
        };
        let Some(value) = value else { return refuse("requires an argument") };
        match form {
            Count if value.parse::<u32>().is_err() => refuse(&format!("takes a whole number, not '{value}'")),
            Choice(choices) if !choices.contains(&&*value) => {
                refuse(&format!("takes one of {}, not '{value}'", choices.join(", ")))
            }
            _ => {
                self.0.push((name, value));
                Ok(true)
            }
        }
    }

    /// These flags and then `later`, which win where only one value counts.
    #[must_use]
    pub fn followed_by(mut self, later: &Self) -> Self {
        self.0.extend_from_slice(&later.0);
        self
    }

    /// Whether a switch is on, by the last word on it or else by default.
    pub fn is_on(&self, name: &str) -> bool {
        match self.value(name) {
            Some(value) => value == "true",
            None => FLAGS.iter().any(|flag| matches!(flag.1, Switch(true) | Given(true)) && flag.0 == name),
        }
    }

    /// The last value that a flag was given.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.0.iter().rfind(|flag| flag.0 == name).map(|flag| &*flag.1)
    }

    /// Each value that a flag was given.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |flag| flag.0 == name).map(|flag| &*flag.1)
    }
}

/// Spaces part the words, except between double quotes, where a backslash escapes any character.
fn split(text: &str) -> Result<Vec<String>, FlagError> {
    let invalid = |why| FlagError(format!("invalid value for NODE_OPTIONS ({why})"));
    let mut words = vec![String::new()];
    let mut is_quoted = false;
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let last = words.len() - 1;
        match character {
            '\\' if is_quoted => words[last].push(characters.next().ok_or_else(|| invalid("invalid escape"))?),
            '"' => is_quoted = !is_quoted,
            ' ' if !is_quoted => words.push(String::new()),
            _ => words[last].push(character),
        }
    }
    words.retain(|word| !word.is_empty());
    if is_quoted { Err(invalid("unterminated string")) } else { Ok(words) }
}

#[derive(Default)]
struct Installed(OnceCell<Rc<NodeFlags>>);

pub(crate) fn install(cx: &mut Context, flags: NodeFlags) {
    cx.state::<Installed>().0.get_or_init(|| Rc::new(flags));
}

/// The flags of this runtime.
pub(crate) fn given(cx: &mut Context) -> Rc<NodeFlags> {
    cx.state::<Installed>().0.get_or_init(Rc::default).clone()
}

const FUNCTIONS: &[Method] = &[
    ("isOn", 1, |cx, call| {
        let name = string_argument(cx, "name", call.arg(0))?;
        Ok(given(cx).is_on(&name).into())
    }),
    ("value", 1, |cx, call| {
        let name = string_argument(cx, "name", call.arg(0))?;
        Ok(given(cx).value(&name).map_or(Value::UNDEFINED, Value::from))
    }),
    ("values", 1, |cx, call| {
        let name = string_argument(cx, "name", call.arg(0))?;
        let values: Vec<Value> = given(cx).values(&name).map(Value::from).collect();
        Ok(Object::new_array(cx, values).into())
    }),
    ("without", 2, without),
];

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, FUNCTIONS)?.into())
}

fn strings(cx: &mut Context, list: &Value) -> Completion<Vec<String>> {
    let list = list.to_object(cx)?;
    let mut strings = Vec::new();
    for index in 0..list.length(cx)? {
        let item = list.get(cx, &index.into())?;
        strings.push(string_argument(cx, "flag", &item)?);
    }
    Ok(strings)
}

/// `(words, families)`: the words of a command line, less the code to run and the flags whose names are or start with
/// one of `families`, and less their values.
fn without(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut words = strings(cx, call.arg(0))?.into_iter().peekable();
    let families = strings(cx, call.arg(1))?;
    let mut kept: Vec<Value> = Vec::new();
    while let Some(word) = words.next() {
        if let Some(flag) = Spelling::read(&word) {
            let value = words.next_if(|_| flag.wants_next_word());
            if !families.iter().any(|family| flag.name.starts_with(family)) {
                kept.extend(std::iter::once(word).chain(value).map(Value::from));
            }
        } else if matches!(&*word, "-e" | "-p" | "-pe" | "--eval" | "--print") {
            words.next_if(|next| !matches!(&**next, "-e" | "--eval"));
        } else if !["-e", "-p", "--eval=", "--print="].iter().any(|start| word.starts_with(start)) {
            kept.push(word.into());
        }
    }
    Ok(Object::new_array(cx, kept).into())
}
