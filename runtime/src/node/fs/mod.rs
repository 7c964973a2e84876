//! The bridge from `fs` to the system. One table of operations serves the blocking and the asynchronous forms.

mod failure;
pub(crate) mod moving;
mod operations;
pub(crate) mod watch;

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use espalier_engine::{Call, Completion, Context, Object, Value, key};
use nix::libc;

use self::failure::Failure;
use crate::event_loop::tasks;
use crate::host::bytes;
use crate::host::declare::Method;
use crate::host::descriptors::Descriptors;
use crate::host::errors::function_argument;
use crate::host::grants::Grant;
use crate::host::output::{self, Stream};

pub(crate) const NATIVES: &[Method] = &[("constants", 0, constants), ("run", 1, run), ("start", 2, start)];

/// For `fs.js`, which tells its exports once they are whole.
pub(crate) const MODULE_NATIVES: &[Method] = &[("remember", 1, |cx, call| {
    let reader = call.arg(0).get(cx, key!("readFileSync"))?;
    cx.state::<Original>().0.get_or_init(|| (call.arg(0).clone(), reader));
    Ok(Value::UNDEFINED)
})];

/// The exports of `fs`, and their first `readFileSync`.
#[derive(Default)]
struct Original(OnceCell<(Value, Value)>);

/// `fs`, if a script has replaced its `readFileSync`. Tools do so to change what `require` reads.
pub(crate) fn with_replaced_reader(cx: &mut Context) -> Completion<Option<Value>> {
    let Some((fs, reader)) = cx.state::<Original>().0.get().cloned() else { return Ok(None) };
    let is_replaced = !fs.get(cx, key!("readFileSync"))?.strictly_equals(&reader);
    Ok(is_replaced.then_some(fs))
}

/// An argument or a result, in a form that can cross threads.
enum Data {
    Nothing,
    Number(f64),
    /// It reaches JavaScript as a BigInt.
    Wide(i128),
    Text(String),
    Bytes(Vec<u8>),
    List(Vec<Data>),
}

impl Data {
    fn into_value(self, cx: &mut Context) -> Completion<Value> {
        Ok(match self {
            Self::Nothing => Value::UNDEFINED,
            Self::Number(number) => number.into(),
            Self::Wide(number) => num_bigint::BigInt::from(number).into(),
            Self::Text(text) => {
                bytes::check_text_length(cx, text.len())?;
                text.into()
            }
            Self::Bytes(bytes) => {
                cx.reserve(bytes.len())?;
                Object::new_array_buffer(cx, bytes).into()
            }
            Self::List(items) => {
                let items = items.into_iter().map(|item| item.into_value(cx)).collect::<Completion<Vec<_>>>()?;
                Object::new_array(cx, items).into()
            }
        })
    }
}

/// The arguments of an operation, which JavaScript has checked, and the files that are open.
struct Request {
    arguments: Vec<Data>,
    descriptors: Descriptors,
}

impl Request {
    fn number(&self, index: usize) -> Option<f64> {
        match self.arguments.get(index) {
            Some(&Data::Number(number)) => Some(number),
            _ => None,
        }
    }

    fn integer(&self, index: usize) -> i64 {
        self.number(index).map_or(0, |number| number as i64)
    }

    /// A place in a file. One that a number cannot hold comes as decimal digits.
    fn position(&self, index: usize) -> Option<u64> {
        self.number(index).map(|number| number as u64).or_else(|| str::from_utf8(self.bytes(index)).ok()?.parse().ok())
    }

    fn bytes(&self, index: usize) -> &[u8] {
        match self.arguments.get(index) {
            Some(Data::Bytes(bytes)) => bytes,
            _ => &[],
        }
    }

    fn path(&self, index: usize) -> &Path {
        OsStr::from_bytes(self.bytes(index)).as_ref()
    }
}

type Outcome = Result<Data, Failure>;

/// Turns `[name, ...arguments]` into work for any thread.
fn prepare(cx: &mut Context, values: &[Value]) -> Completion<Box<dyn FnOnce() -> Outcome + Send>> {
    let name = values.first().and_then(Value::as_string).map(ToString::to_string).unwrap_or_default();
    let operation =
        operations::find(&name).ok_or_else(|| cx.type_error(format!("No file operation is named {name}")))?;
    let mut arguments = Vec::new();
    for value in values.iter().skip(1) {
        arguments.push(match value.as_number().or(value.as_bool().map(f64::from)) {
            Some(number) => Data::Number(number),
            None if value.is_nullish() => Data::Nothing,
            None => Data::Bytes(bytes::read_data(cx, value, <[u8]>::to_vec)?),
        });
    }
    let request = Request { arguments, descriptors: Descriptors::clone(&cx.state()) };
    Grant::Files.require(cx)?;
    match (request.number(0), &*name) {
        // The console shares these streams, and the embedder may have redirected them.
        (Some(descriptor @ (1.0 | 2.0)), "write" | "writeFile") => {
            output::write_descriptor(cx, if descriptor == 1.0 { Stream::Out } else { Stream::Err }, request.bytes(1))?;
            return Ok(Box::new(move || Ok(Data::Number(request.bytes(1).len() as f64))));
        }
        (Some(0.0), _) => {
            Grant::Environment.require(cx)?;
            output::flush();
        }
        _ if request.path(0).starts_with("/dev") => output::flush(),
        _ => {}
    }
    Ok(Box::new(move || operation(&request)))
}

fn conclude(cx: &mut Context, outcome: Outcome) -> Completion<Value> {
    match outcome {
        Ok(data) => data.into_value(cx),
        Err(failure) => failure.into_error(cx).and_then(|error| Err(cx.throw(error))),
    }
}

/// `(name, ...arguments)`
fn run(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let outcome = prepare(cx, call.args())?();
    conclude(cx, outcome)
}

/// `(callback, name, ...arguments)`. The callback gets an error, or `null` and the result.
fn start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    let work = prepare(cx, call.args_from(1))?;
    let finish = move |cx: &mut Context, outcome| {
        let arguments = match cx.attempt(|cx| conclude(cx, outcome))? {
            Ok(result) => [Value::NULL, result],
            Err(error) => [error, Value::UNDEFINED],
        };
        callback.call(cx, &Value::UNDEFINED, &arguments).map(drop)
    };
    tasks::spawn(cx, |_| work(), finish);
    Ok(Value::UNDEFINED)
}

fn constants(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    let object = Object::with_prototype(None);
    macro_rules! define {
        ($($name:ident)*) => { $(object.create_property(cx, &stringify!($name).into(), libc::$name)?;)* };
    }
    define!(F_OK R_OK W_OK X_OK O_RDONLY O_WRONLY O_RDWR O_CREAT O_EXCL O_NOCTTY O_TRUNC O_APPEND O_DIRECTORY);
    define!(O_NOFOLLOW O_SYNC O_DSYNC O_NONBLOCK S_IFMT S_IFREG S_IFDIR S_IFCHR S_IFBLK S_IFIFO S_IFLNK S_IFSOCK);
    define!(S_IRWXU S_IRUSR S_IWUSR S_IXUSR S_IRWXG S_IRGRP S_IWGRP S_IXGRP S_IRWXO S_IROTH S_IWOTH S_IXOTH);
    #[cfg(target_os = "linux")]
    define!(O_NOATIME O_DIRECT);
    Ok(object.into())
}
