//! The TypeErrors for changes that an object refused, each with the reason as far as it can be seen afterwards.

use super::{Attributes, Object};
use crate::context::BackedGlobal;
use crate::{Context, PropertyKey, Thrown, Value};

impl Object {
    fn is_opaque(&self) -> bool {
        self.exotic().is_some_and(super::Exotic::intercepts_prototype)
    }

    #[cold]
    pub(crate) fn refused_definition(&self, cx: &mut Context, key: &PropertyKey) -> Thrown {
        cx.type_error(if self.is_opaque() {
            format!("'defineProperty' on proxy: trap returned falsish for property '{key}'")
        } else if self.exotic_for(key).is_some() || self.ordinary_attributes(key).is_some() {
            format!("Cannot redefine property: {key}")
        } else {
            format!("Cannot define property {key}, object is not extensible")
        })
    }

    #[cold]
    pub(crate) fn refused_deletion(&self, cx: &mut Context, key: &PropertyKey) -> Thrown {
        cx.type_error(if self.is_opaque() {
            format!("'deleteProperty' on proxy: trap returned falsish for property '{key}'")
        } else {
            format!("Cannot delete property '{key}' of {}", self.as_value().describe())
        })
    }
}

impl Value {
    #[cold]
    pub(crate) fn refused_assignment(&self, cx: &mut Context, key: &PropertyKey) -> Thrown {
        let (kind, shown) = (self.type_name(), self.describe_bare());
        let read_only = || format!("Cannot assign to read only property '{key}' of {kind} '{shown}'");
        let mut chain = std::iter::successors(self.to_object(cx).ok(), Object::direct_prototype);
        let reason = chain.find_map(|holder| match holder.ordinary_attributes(key) {
            _ if holder.is_opaque() => Some(format!("'set' on proxy: trap returned falsish for property '{key}'")),
            _ if holder.data::<BackedGlobal>().is_some_and(|it| it.original().ordinary_attributes(key).is_none()) => {
                Some(format!("Cannot redefine property: {key}"))
            }
            Some(attributes) if attributes.has(Attributes::ACCESSOR) => {
                Some(format!("Cannot set property {key} of {shown} which has only a getter"))
            }
            Some(attributes) => (!attributes.writable()).then(read_only),
            None => holder.exotic_for(key).map(|_| read_only()),
        });
        cx.type_error(reason.unwrap_or_else(|| match self.as_object() {
            Some(object) if object.ordinary_attributes(key).is_some() => read_only(),
            Some(_) => format!("Cannot add property {key}, object is not extensible"),
            None => format!("Cannot create property '{key}' on {kind} '{shown}'"),
        }))
    }
}
