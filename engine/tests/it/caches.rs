//! Cached property access agrees with a walk of the prototype chain, while objects and prototypes change.

use crate::script::check;

const PROGRAM: &str = r"
    const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
    const names = ['a', 'b', 'c', 'd'];
    const sites = names.map((name) => ({
        get: new Function('o', `return o.${name}`),
        call: new Function('o', `try { return o.${name}() } catch { return 'none' }`),
        set: new Function('o', 'v', `o.${name} = v`),
    }));
    const find = (object, name) => {
        for (; object; object = Object.getPrototypeOf(object)) {
            const found = Object.getOwnPropertyDescriptor(object, name);
            if (found) return found;
        }
    };
    const read = (object, name) => { const found = find(object, name); return found?.get ? found.get() : found?.value };
    const objects = Array.from({ length: 8 }, () => ({}));
    const pick = () => objects[random(objects.length)];
    let wrong = 0, sink;
    for (let step = 0; step < 4000; step++) {
        const object = pick(), index = random(names.length), name = names[index], value = () => step;
        switch (random(14)) {
            case 0: delete object[name]; break;
            case 1: Reflect.setPrototypeOf(object, pick()); break;
            case 2: Reflect.defineProperty(object, name, { value, writable: random(3) > 0, configurable: true }); break;
            case 3: Reflect.defineProperty(object, name, { get: () => value, set(v) { sink = v }, configurable: true }); break;
            case 4: objects[random(objects.length)] = Object.create(pick()); break;
            case 5: if (random(8) === 0) Object[['freeze', 'preventExtensions'][random(2)]](object); break;
            case 6: object['extra' + random(30)] = 1; break;
            default: {
                const found = find(object, name), before = read(object, name);
                const stores = (!found || found.writable) && (Object.hasOwn(object, name) || Object.isExtensible(object));
                sites[index].set(object, value);
                if (read(object, name) !== (stores ? value : before) || (found?.set && sink !== value)) wrong++;
            }
        }
        for (const other of [object, pick()]) {
            const expected = read(other, name);
            if (sites[index].get(other) !== expected || other[name] !== expected) wrong++;
            if (sites[index].call(other) !== (expected ? expected() : 'none')) wrong++;
        }
    }
    wrong";

#[test]
fn caches_follow_every_change() {
    for seed in 1..=5 {
        check(&format!("let seed = {seed}; {PROGRAM}"), "0");
    }
}

#[test]
fn a_cached_global_follows_deletion_accessors_and_shadowing() {
    let mut cx = espalier_engine::Context::new();
    let steps = [
        ("globalThis.g = 1; function read() { return typeof g + g } read(), read()", "number1"),
        ("Object.defineProperty(globalThis, 'g', { get: () => 'x', configurable: true }); read()", "stringx"),
        ("delete globalThis.g; read()", "ReferenceError: g is not defined"),
        ("globalThis.g = 2; read(), read()", "number2"),
        ("let g = true; read()", "booleantrue"),
    ];
    for (script, expected) in steps {
        assert_eq!(crate::script::outcome_in(&mut cx, script), expected, "{script}");
    }
}

#[test]
fn each_evaluation_of_a_class_has_its_own_private_names() {
    let script = "const make = () => class { #x = 1; #m() {} static has(o) { return [#x in o, #m in o] } };
        const [A, B] = [make(), make()], a = new A(), b = new B();
        [A.has(a), B.has(a), B.has(b), A.has(b), A.has(a)].join(' ')";
    check(script, "true,true false,false true,true false,false true,true");
}
