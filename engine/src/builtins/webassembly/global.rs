//! `WebAssembly.Global`. It holds its value itself, unless it is mutable and an instance has it.

use std::cell::{OnceCell, RefCell};

use wasmi::{Global, GlobalType, Mutability, RefType, Val, ValType};

use super::api::{ATTRIBUTE, Api, operation};
use super::group::{Group, Origin, Place};
use super::guests::as_reference;
use super::values::{Datum, NOT_A_FUNCTION};
use crate::builtins::prelude::*;

pub(super) struct GlobalData {
    pub ty: GlobalType,
    pub place: OnceCell<Place<Global>>,
    /// While it has no place: the number, or a null of the type of `reference`.
    plain: RefCell<Val>,
    reference: Slot,
}
traced!(GlobalData { place, reference });
impl ObjectData for GlobalData {}

pub(super) const GLOBAL: Constructor = Constructor {
    name: "Global",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::WasmGlobal, Intrinsic::WasmGlobalPrototype),
    parents: BASE,
    statics: &[],
    members: &[
        operation("valueOf", 0, get_value),
        accessor("value", get_value, set_value).attributes(ATTRIBUTE),
        tag("WebAssembly.Global"),
    ],
};

impl GlobalData {
    fn new(ty: GlobalType) -> Self {
        let plain = RefCell::new(Val::default_for_ty(ty.content()));
        Self { ty, place: OnceCell::new(), plain, reference: Slot::undefined() }
    }

    pub fn get(&self, cx: &mut Context) -> Datum {
        if let Some((group, global)) = self.place.get().map(Place::get) {
            let value = group.with_store(|store| global.get(store));
            return Datum::lift(cx, &group, &value);
        }
        let plain = self.plain.borrow().clone();
        as_reference(&plain).map_or(Datum::Plain(plain), |null| Datum::Reference(null.ty(), self.reference.get()))
    }

    /// The value must be of its type.
    fn set(&self, value: Datum) {
        match (self.place.get().map(Place::get), value) {
            (Some((group, global)), value) => {
                group.sweep_guests_if_due();
                let value = value.lower(&group);
                let stored = group.with_store(|store| global.set(store, value));
                debug_assert!(stored.is_ok());
            }
            (None, Datum::Plain(value)) => *self.plain.borrow_mut() = value,
            (None, Datum::Reference(_, value)) => self.reference.set(value),
        }
    }

    /// The global that an instance of `group` is to import: a copy if it is immutable. `this` is the object of this data.
    pub fn import_into(&self, cx: &mut Context, this: &Object, group: &Gc<Group>) -> Global {
        if let Some(place) = self.place.get() {
            return place.get().1;
        }
        let value = self.get(cx).lower(group);
        let global = group.with_store(|store| Global::new(store, value.clone(), self.ty.mutability()));
        if self.ty.mutability().is_mut() {
            self.place.get_or_init(|| Place::new(group, global));
            self.reference.take();
            group.add_item(this, global, Origin::Script);
        } else {
            group.pin(&value);
        }
        global
    }
}

pub(super) fn create(prototype: &Object, ty: GlobalType, value: Datum) -> Object {
    let data = GlobalData::new(ty);
    data.set(value);
    Object::with_data(Some(prototype), data)
}

/// The object for a global that an instance defines.
pub(super) fn expose(cx: &mut Context, group: &Gc<Group>, global: Global) -> Object {
    let prototype = cx.intrinsic(Intrinsic::WasmGlobalPrototype);
    let (ty, value) = group.with_store(|store| (global.ty(&store), global.get(&store)));
    if ty.mutability().is_const() {
        return create(&prototype, ty, Datum::lift(cx, group, &value));
    }
    let data = GlobalData { place: Place::new(group, global).into(), ..GlobalData::new(ty) };
    let object = Object::with_data(Some(&prototype), data);
    group.add_item(&object, global, Origin::Instance);
    object
}

fn convert(cx: &mut Context, api: Api, value: &Value, ty: ValType) -> Completion<Datum> {
    if ty == ValType::FuncRef {
        return Datum::reference(RefType::Func, value).ok_or_else(|| api.type_error(cx, NOT_A_FUNCTION));
    }
    Datum::from_js(cx, value, ty)
}

/// <https://webassembly.github.io/spec/js-api/#dom-global-global>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Global");
    let descriptor = api.descriptor(cx, call)?;
    let mutability =
        if descriptor.get(cx, key!("mutable"))?.to_boolean() { Mutability::Var } else { Mutability::Const };
    let ty = match descriptor.get(cx, key!("value"))?.to_string(cx)?.to_string().as_str() {
        "i32" => ValType::I32,
        "i64" => ValType::I64,
        "f32" => ValType::F32,
        "f64" => ValType::F64,
        "anyfunc" => ValType::FuncRef,
        "externref" => ValType::ExternRef,
        "v128" => return Err(api.type_error(cx, "A global of type 'v128' cannot be created in JavaScript")),
        name => {
            let problem = "Descriptor property 'value' must be a WebAssembly type";
            return Err(api.type_error(cx, format_args!("{problem} that is supported, not '{name}'")));
        }
    };
    let value = if call.arg(1).is_undefined() { Datum::default_of(ty) } else { convert(cx, api, call.arg(1), ty)? };
    let prototype = call.prototype_for_new(cx, Intrinsic::WasmGlobalPrototype)?;
    Ok(create(&prototype, GlobalType::new(ty, mutability), value).into())
}

/// <https://webassembly.github.io/spec/js-api/#getglobalvalue>
fn get_value(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Api("Global.value").this::<GlobalData>(cx, call)?.1.get(cx).into_js(cx)
}

/// <https://webassembly.github.io/spec/js-api/#dom-global-value>
fn set_value(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Global.value");
    let (_, global) = api.this::<GlobalData>(cx, call)?;
    if global.ty.mutability().is_const() {
        return Err(api.type_error(cx, "Can't set the value of an immutable global."));
    }
    global.set(convert(cx, api, call.arg(0), global.ty.content())?);
    Ok(Value::UNDEFINED)
}
