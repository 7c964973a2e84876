//! The invariants of proxies, and their messages.

use crate::script::outcome;

#[test]
fn a_trap_cannot_misreport_a_frozen_target() {
    assert_eq!(
        outcome("new Proxy(Object.freeze({ a: 1 }), { get: () => 2 }).a"),
        "TypeError: 'get' on proxy: property 'a' is a read-only and non-configurable data property on the proxy target but the proxy did not return its actual value (expected '1' but got '2')"
    );
    assert_eq!(
        outcome("new Proxy(Object.freeze({ a: 1 }), { set: () => true }).a = 2"),
        "TypeError: 'set' on proxy: trap returned truish for property 'a' which exists in the proxy target as a non-configurable and non-writable data property with a different value"
    );
    assert_eq!(
        outcome("'a' in new Proxy(Object.freeze({ a: 1 }), { has: () => false })"),
        "TypeError: 'has' on proxy: trap returned falsish for property 'a' which exists in the proxy target as non-configurable"
    );
    assert_eq!(
        outcome("delete new Proxy(Object.freeze({ a: 1 }), { deleteProperty: () => true }).a"),
        "TypeError: 'deleteProperty' on proxy: trap returned truish for property 'a' which is non-configurable in the proxy target"
    );
    assert_eq!(
        outcome("Object.keys(new Proxy(Object.freeze({ a: 1 }), { ownKeys: () => [] }))"),
        "TypeError: 'ownKeys' on proxy: trap result did not include 'a'"
    );
    assert_eq!(
        outcome("Object.keys(new Proxy(Object.freeze({}), { ownKeys: () => ['a'] }))"),
        "TypeError: 'ownKeys' on proxy: trap returned extra keys but proxy target is non-extensible"
    );
    assert_eq!(
        outcome(
            "Object.getOwnPropertyDescriptor(new Proxy(Object.freeze({ a: 1 }), { getOwnPropertyDescriptor() {} }), 'a')"
        ),
        "TypeError: 'getOwnPropertyDescriptor' on proxy: trap returned undefined for property 'a' which is non-configurable in the proxy target"
    );
    assert_eq!(
        outcome("Object.defineProperty(new Proxy(Object.freeze({}), { defineProperty: () => true }), 'a', {})"),
        "TypeError: 'defineProperty' on proxy: trap returned truish for adding property 'a'  to the non-extensible proxy target"
    );
    assert_eq!(
        outcome("Object.getPrototypeOf(new Proxy(Object.freeze({}), { getPrototypeOf: () => null }))"),
        "TypeError: 'getPrototypeOf' on proxy: proxy target is non-extensible but the trap did not return its actual prototype"
    );
}

#[test]
fn keys_must_not_repeat() {
    assert_eq!(
        outcome("Reflect.ownKeys(new Proxy({}, { ownKeys: () => ['1', '1'] }))"),
        "TypeError: 'ownKeys' on proxy: trap returned duplicate entries"
    );
}

#[test]
fn a_revoked_proxy_names_the_operation() {
    assert_eq!(
        outcome("var { proxy, revoke } = Proxy.revocable({}, {}); revoke(); proxy.a"),
        "TypeError: Cannot perform 'get' on a proxy that has been revoked"
    );
}

#[test]
fn every_operation_on_a_long_chain_of_proxies_is_a_range_error() {
    let script = "
        let proxy = function () {};
        for (let i = 0; i < 1e5; i++) proxy = new Proxy(proxy, {});
        const second = { setPrototypeOf: null, construct: [] };
        const outcomes = Object.getOwnPropertyNames(Reflect).map((name) => {
            try { Reflect[name](proxy, name in second ? second[name] : 'key', name === 'construct' ? Object : []) }
            catch (error) { return error.name }
        });
        outcomes.length + ' ' + [...new Set(outcomes)]";
    assert_eq!(outcome(script), "13 RangeError");
}
