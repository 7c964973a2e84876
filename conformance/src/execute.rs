//! Runs one test file in each of its modes, as test262's INTERPRETING.md says, and judges the result.

use std::collections::HashMap;
use std::rc::Rc;

use espalier_engine::{Completion, Context, Module, Promise, PromiseState, Source, Thrown, Value, key};

use crate::host::{self, Host, Loader};
use crate::metadata::{Metadata, Mode, Phase, TAIL_CALLS};
use crate::results::Failure;
use crate::suite::Suite;
use crate::{Fallible, suite};

/// A test that runs away fails at this size, and leaves memory for the other workers.
const MAX_HEAP: usize = 2 << 30;

/// Why a test did not run to its end.
enum Stop {
    Threw(Phase, Thrown),
    Failed(String),
}

fn during(phase: Phase) -> impl Fn(Thrown) -> Stop {
    move |thrown| Stop::Threw(phase, thrown)
}

/// The ways of running that must change no result.
#[derive(Clone, Copy)]
pub struct Settings {
    pub gc_stress: bool,
    pub is_eager: bool,
}

pub struct Executor {
    suite: Suite,
    settings: Settings,
    harness: HashMap<String, Source>,
}

impl Executor {
    pub fn new(suite: Suite, settings: Settings) -> Self {
        Self { suite, settings, harness: HashMap::new() }
    }

    /// Stops at the first mode that fails.
    pub fn run(&mut self, name: &str) -> Result<(), Failure> {
        let text = suite::read(&self.suite.root.join("test").join(name))?;
        let metadata = Metadata::parse(&text)?;
        for (index, &mode) in metadata.modes().iter().enumerate() {
            let source = Source::new(name, format!("{}{text}", mode.prologue()));
            self.run_mode(&source, &metadata, mode).map_err(|(message, line)| {
                let line = line.map(|line| format!("line {}", line - u32::from(mode == Mode::Strict)));
                let parts: Vec<_> = line.into_iter().chain((index > 0).then(|| "strict mode only".into())).collect();
                Failure { place: (!parts.is_empty()).then(|| parts.join(", ")), ..message.into() }
            })?;
        }
        Ok(())
    }

    /// The error is a message, with the line of `source` that it comes from if that is known.
    fn run_mode(&mut self, source: &Source, metadata: &Metadata, mode: Mode) -> Result<(), (String, Option<u32>)> {
        let cx = &mut Context::new();
        cx.set_max_heap(MAX_HEAP);
        cx.set_eager_parsing(self.settings.is_eager);
        cx.set_tail_calls(metadata.has_feature(TAIL_CALLS));
        cx.set_proposals(self.suite.proposal_among(&metadata.features).is_some());
        cx.set_can_block(!metadata.has_flag("CanBlockIsFalse"));
        let stop = self.evaluate(cx, source, metadata, mode).err();
        cx.set_collection_stress(false);
        let host = cx.state::<Host>();
        let agent_error = host.agents.dismiss();
        let verdict = match (stop, &metadata.negative) {
            (Some(Stop::Threw(phase, thrown)), _) => judge_exception(cx, phase, thrown, source, metadata),
            (Some(Stop::Failed(message)), _) => Err((message, None)),
            (None, Some(negative)) => Err((negative.but_nothing_thrown(), None)),
            (None, None) if metadata.has_flag("async") => host.async_verdict().map_err(|message| (message, None)),
            (None, None) => Ok(()),
        };
        agent_error.map_or(verdict, |message| Err((message, None)))
    }

    fn evaluate(&mut self, cx: &mut Context, source: &Source, metadata: &Metadata, mode: Mode) -> Result<(), Stop> {
        let loader = Rc::new(Loader::new(self.suite.root.join("test")));
        cx.set_module_loader(loader.clone());
        let module = match mode {
            Mode::Module => Some(Module::parse(cx, source).map_err(during(Phase::Parse))?),
            // Running a script parses it too, but does not tell in which phase it threw.
            _ if metadata.negative.is_some() => cx.check_script(source).map(|()| None).map_err(during(Phase::Parse))?,
            _ => None,
        };
        self.load_harness(cx, metadata).map_err(Stop::Failed)?;
        cx.set_collection_stress(self.settings.gc_stress);
        let Some(module) = module else {
            return cx.run_script(source).and_then(|_| host::run_event_loop(cx)).map_err(during(Phase::Runtime));
        };
        loader.remember(&module);
        module.load(cx).and_then(|loaded| settle(cx, &loaded)).map_err(during(Phase::Resolution))?;
        module.link(cx).map_err(during(Phase::Resolution))?;
        match module.evaluate(cx).and_then(|ended| settle(cx, &ended)).map_err(during(Phase::Runtime))? {
            true => Ok(()),
            false => Err(Stop::Failed("a top-level await never settled".into())),
        }
    }

    fn load_harness(&mut self, cx: &mut Context, metadata: &Metadata) -> Fallible<()> {
        let needs_timers = metadata.includes.iter().any(|name| name == "atomicsHelper.js");
        host::install(cx, needs_timers).map_err(|thrown| host::describe_thrown(cx, thrown))?;
        for name in metadata.harness_files() {
            if !self.harness.contains_key(name) {
                let path = format!("harness/{name}");
                let text = suite::read(&self.suite.root.join(&path))?;
                self.harness.insert(name.into(), Source::new(path, text));
            }
            let result = cx.run_script(&self.harness[name]);
            result.map_err(|thrown| format!("in harness/{name}: {}", host::describe_thrown(cx, thrown)))?;
        }
        Ok(())
    }
}

/// Runs all that is waiting, and then throws if the promise was rejected, or tells whether it was fulfilled.
fn settle(cx: &mut Context, promise: &Promise) -> Completion<bool> {
    host::run_event_loop(cx)?;
    match promise.state() {
        PromiseState::Pending => Ok(false),
        PromiseState::Fulfilled(_) => Ok(true),
        PromiseState::Rejected(reason) => Err(cx.throw(reason)),
    }
}

fn judge_exception(
    cx: &mut Context,
    phase: Phase,
    thrown: Thrown,
    source: &Source,
    metadata: &Metadata,
) -> Result<(), (String, Option<u32>)> {
    let exception = cx.catch(thrown).map_err(|thrown| (host::describe_thrown(cx, thrown), None))?;
    let message = match &metadata.negative {
        Some(negative) if negative.phase == phase && is_made_by(cx, &exception, &negative.constructor) => return Ok(()),
        Some(negative) => negative.but_threw(phase, &host::describe(cx, &exception)),
        None => host::describe(cx, &exception),
    };
    let sites = exception.as_object().map(|error| error.error_sites()).unwrap_or_default();
    Err((message, sites.iter().find(|site| site.source() == source).map(|site| site.line())))
}

fn is_made_by(cx: &mut Context, exception: &Value, constructor: &str) -> bool {
    let name = exception.get(cx, key!("constructor")).and_then(|constructor| constructor.get(cx, key!("name")));
    exception.as_object().is_some() && name.is_ok_and(|name| name.as_string().is_some_and(|name| *name == constructor))
}
