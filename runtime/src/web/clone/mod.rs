//! `structuredClone`: <https://html.spec.whatwg.org/multipage/structured-data.html#dom-structuredclone>

use std::collections::{HashMap, HashSet};
use std::vec::IntoIter;

use espalier_engine::{
    Attributes, Call, Completion, Context, Descriptor, Entries, ErrorKind, Object, ObjectKind, PropertyKey,
    PropertyKind, Thrown, Value, key,
};

use crate::host::cloning::{self, Cloned};
use crate::host::errors::{invalid_argument, throw_coded};
use crate::host::modules;
use crate::inspect::string_of;

const ERROR_CLASSES: [&str; 6] = ["EvalError", "RangeError", "ReferenceError", "SyntaxError", "TypeError", "URIError"];

/// What a copy still lacks.
enum Missing {
    Properties { source: Object, keys: IntoIter<PropertyKey> },
    Entries(IntoIter<(Value, Value)>),
    Members(IntoIter<Value>),
    Cause(Option<Value>),
}

/// Copies depth first, with its stack on the heap.
#[derive(Default)]
struct Cloner {
    copies: HashMap<Object, Object>,
    unfinished: Vec<(Object, Missing)>,
}

pub(crate) fn structured_clone(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.args().is_empty() {
        return Err(throw_coded(cx, ErrorKind::Type, "ERR_MISSING_ARGS", "The value argument must be specified"));
    }
    let transferred = transfer_list(cx, call.arg(1))?;
    let mut cloner = Cloner::default();
    let copy = cloner.start(cx, call.arg(0))?;
    while !cloner.unfinished.is_empty() {
        cx.poll()?;
        cloner.step(cx)?;
    }
    // Nothing is detached if the copying fails.
    transferred.iter().for_each(|buffer| drop(buffer.detach_buffer()));
    Ok(copy)
}

fn transfer_list(cx: &mut Context, options: &Value) -> Completion<Vec<Object>> {
    let list = match options.as_object() {
        Some(options) => options.get(cx, key!("transfer"))?,
        None if options.is_nullish() => Value::UNDEFINED,
        None => return Err(invalid_argument(cx, "options", "of type object", options)),
    };
    let mut buffers = HashSet::new();
    for item in if list.is_undefined() { Vec::new() } else { list.iterate(cx)? } {
        let Some(buffer) = item.into_object().filter(|object| object.kind() == ObjectKind::ArrayBuffer) else {
            let message = "Found invalid object in transferList";
            return Err(throw_coded(cx, ErrorKind::Type, "ERR_INVALID_TRANSFER_OBJECT", message));
        };
        if buffer.buffer_info().is_some_and(|info| info.is_detached) {
            return Err(refuse(cx, "An ArrayBuffer is detached and could not be cloned"));
        } else if !buffers.insert(buffer) {
            return Err(refuse(cx, "Transfer list contains duplicate ArrayBuffer"));
        }
    }
    Ok(buffers.into_iter().collect())
}

fn refuse(cx: &mut Context, message: &str) -> Thrown {
    let error = modules::load(cx, "web/webidl/dom_exception").and_then(|exports| {
        exports.get(cx, key!("DOMException"))?.to_object(cx)?.construct(cx, &[message.into(), "DataCloneError".into()])
    });
    error.map_or_else(|thrown| thrown, |error| cx.throw(error))
}

fn refuse_value(cx: &mut Context, value: &Value) -> Thrown {
    let name = match value.as_object().filter(|object| !object.is_callable()).map(Object::kind) {
        Some(ObjectKind::Proxy | ObjectKind::Ordinary | ObjectKind::Arguments) => Ok("#<Object>".into()),
        Some(kind) => Ok(format!("#<{kind:?}>")),
        None => string_of(cx, value),
    };
    name.map_or_else(|thrown| thrown, |name| refuse(cx, &format!("{name} could not be cloned.")))
}

fn construct(cx: &mut Context, class: &str, arguments: &[Value]) -> Completion<Object> {
    modules::original(cx, class)?.construct(cx, arguments)
}

fn own_value(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<Option<Value>> {
    Ok(match object.own_property(cx, key)?.map(|property| property.kind) {
        Some(PropertyKind::Data(value)) => Some(value),
        _ => None,
    })
}

impl Cloner {
    /// The copy of a value, which later steps fill.
    fn start(&mut self, cx: &mut Context, value: &Value) -> Completion<Value> {
        let Some(source) = value.as_object() else {
            return if value.as_symbol().is_some() { Err(refuse_value(cx, value)) } else { Ok(value.clone()) };
        };
        if let Some(copy) = self.copies.get(source) {
            return Ok(copy.into());
        }
        let kind = match source.kind() {
            ObjectKind::Proxy if cloning::is_record(cx, source) => ObjectKind::Ordinary,
            kind => kind,
        };
        let (copy, missing) = match kind {
            ObjectKind::Ordinary | ObjectKind::Error if let Some(cloned) = cloning::clone_instance(cx, source)? => {
                match cloned {
                    Cloned::Copy(copy) => (copy, None),
                    Cloned::Refused => return Err(refuse(cx, "Cannot clone object of unsupported type.")),
                }
            }
            ObjectKind::Ordinary | ObjectKind::Array => {
                let copy = if kind == ObjectKind::Array {
                    Object::new_array(cx, [Value::UNDEFINED; 0])
                } else {
                    Object::new(cx)
                };
                (
                    copy,
                    Some(Missing::Properties { source: source.clone(), keys: source.enumerable_keys(cx)?.into_iter() }),
                )
            }
            ObjectKind::Map | ObjectKind::Set => match source.collection_entries(usize::MAX) {
                Some((Entries::Pairs(pairs), _)) => {
                    (construct(cx, "Map", &[])?, Some(Missing::Entries(pairs.into_iter())))
                }
                Some((Entries::Values(values), _)) => {
                    (construct(cx, "Set", &[])?, Some(Missing::Members(values.into_iter())))
                }
                None => return Err(refuse_value(cx, value)),
            },
            ObjectKind::Error => (copy_error(cx, source)?, Some(Missing::Cause(own_value(cx, source, key!("cause"))?))),
            _ => (self.copy_leaf(cx, source)?, None),
        };
        self.copies.insert(source.clone(), copy.clone());
        self.unfinished.extend(missing.map(|missing| (copy.clone(), missing)));
        Ok(copy.into())
    }

    fn copy_leaf(&mut self, cx: &mut Context, source: &Object) -> Completion<Object> {
        if let Some(time) = source.date_value() {
            Ok(cx.new_date(time))
        } else if let Some((pattern, flags)) = source.regexp_parts(cx)? {
            construct(cx, "RegExp", &[pattern.into(), flags.into()])
        } else if let Some(primitive) = source.boxed_value().filter(|value| value.as_symbol().is_none()) {
            primitive.to_object(cx)
        } else if let Some(memory) = source.shared_memory() {
            Ok(Object::new_shared_array_buffer(cx, &memory))
        } else if let Some(info) = source.buffer_info() {
            if info.is_detached {
                return Err(refuse(cx, "An ArrayBuffer is detached and could not be cloned."));
            }
            let options = Object::new(cx);
            options.create_property(cx, key!("maxByteLength"), info.max_byte_length)?;
            let copy = construct(cx, "ArrayBuffer", &[info.byte_length.into(), options.into()])?;
            source.with_bytes(|from| {
                copy.with_bytes_mut(|to| to.iter_mut().zip(from).for_each(|(to, from)| *to = *from))
            });
            Ok(copy)
        } else if let Some(view) = source.view_info() {
            let buffer = self.start(cx, view.buffer.as_value())?;
            if view.is_out_of_bounds {
                return Err(refuse_value(cx, source.as_value()));
            }
            construct(
                cx,
                view.kind,
                &[buffer, view.byte_offset.into(), (!view.tracks_length).then_some(view.length).into()],
            )
        } else {
            Err(refuse_value(cx, source.as_value()))
        }
    }

    /// Gives the innermost unfinished copy one more thing that it lacks.
    fn step(&mut self, cx: &mut Context) -> Completion<()> {
        let Some((copy, missing)) = self.unfinished.last_mut() else { return Ok(()) };
        let copy = copy.clone();
        match missing {
            Missing::Properties { source, keys } => {
                if let Some(key) = keys.next() {
                    // A getter may have deleted it.
                    if source.has_own_property(cx, &key)? {
                        let value = source.get(cx, &key)?;
                        let value = self.start(cx, &value)?;
                        copy.create_property(cx, &key, value)?;
                    }
                    return Ok(());
                } else if source.kind() == ObjectKind::Array {
                    let length = source.get(cx, key!("length"))?;
                    copy.set(cx, key!("length"), length)?;
                }
            }
            Missing::Entries(entries) => {
                if let Some((key, value)) = entries.next() {
                    let entry = [self.start(cx, &key)?, self.start(cx, &value)?];
                    return copy.as_value().invoke(cx, key!("set"), &entry).map(drop);
                }
            }
            Missing::Members(members) => {
                if let Some(member) = members.next() {
                    let member = self.start(cx, &member)?;
                    return copy.as_value().invoke(cx, key!("add"), &[member]).map(drop);
                }
            }
            Missing::Cause(cause) => {
                if let Some(cause) = cause.take() {
                    let cause = self.start(cx, &cause)?;
                    return copy.define(cx, key!("cause"), Descriptor::data(cause, Attributes::METHOD));
                }
            }
        }
        self.unfinished.pop();
        Ok(())
    }
}

fn copy_error(cx: &mut Context, source: &Object) -> Completion<Object> {
    let name = source.get(cx, key!("name"))?;
    let class = ERROR_CLASSES.into_iter().find(|class| name.as_string().is_some_and(|name| name == class));
    let message = own_value(cx, source, key!("message"))?.unwrap_or_default();
    let copy = construct(cx, class.unwrap_or("Error"), &[message])?;
    let stack = source.get(cx, key!("stack"))?.as_string().cloned();
    copy.define(cx, key!("stack"), Descriptor::data(stack, Attributes::METHOD))?;
    Ok(copy)
}
