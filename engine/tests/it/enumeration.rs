//! Which keys `for…in` visits while its object changes.

use crate::script::check;

#[test]
fn a_proxy_is_asked_about_each_key_in_its_turn() {
    let script = "const seen = [], target = Object.defineProperty({ a: 1, b: 2, c: 3 }, 'hidden', { value: 4 });
        const note = (trap) => (...given) => (seen.push(`${trap}(${given[1] ?? ''})`), Reflect[trap](...given));
        const proxy = new Proxy(target, { has: note('has'), getOwnPropertyDescriptor: note('getOwnPropertyDescriptor') });
        for (const key in proxy) { seen.push(key); delete target.b; }
        seen.join(' ').replaceAll('getOwnPropertyDescriptor', '')";
    check(script, "(a) a (b) (c) c (hidden)");
}

#[test]
fn a_key_that_is_deleted_from_an_inherited_proxy_is_left_out() {
    let script = "const base = { a: 1, b: 2, c: 3 }, heir = Object.create(new Proxy(base, {}));
        let seen = ''; for (const key in heir) { seen += key; delete base.b; } seen";
    check(script, "ac");
}

/// Checks that a loop with this body visits the keys that its object had at the start, and still has in their turn.
#[track_caller]
fn check_visits(body: &str) {
    for key in ["'k' + i", "i * 2", "i * 5000", "i % 2 ? 'k' + i : i", "i < 3 ? 'k' + i : i * 2"] {
        for size in [20, 3000] {
            let script = format!(
                "const key = (i) => {key}, size = {size};
                 const run = (loop) => {{
                     const it = {{ [Symbol()]: 0 }}, seen = [];
                     for (let i = 0; i < size; i++) it[key(i)] = i;
                     Object.defineProperty(it, key(7), {{ enumerable: false }});
                     loop(it, (name) => {{ const i = it[name]; seen.push(name); {body} }});
                     return seen.join();
                 }};
                 run((it, visit) => {{ for (const name in it) visit(name); }}) ===
                     run((it, visit) => Object.keys(it).forEach((name) => name in it && visit(name)))"
            );
            check(&script, "true");
            check(&script.replace("enumerable: false", ""), "true");
        }
    }
}

#[test]
fn keys_that_are_added_meanwhile_are_not_visited() {
    check_visits("it[i * 2 + 1] = it[key(size + i)] = it[name] = 0;");
}

#[test]
fn keys_that_are_deleted_meanwhile_are_not_visited() {
    check_visits("delete it[name]; delete it[key(i + 2)]; delete it[key(size - i)];");
    check_visits("delete it[name]; it[key(size + i)] = 0;");
}

#[test]
fn loops_over_one_object_do_not_disturb_each_other() {
    check_visits("for (const first in it) { delete it[first]; break; }");
    let script = "const it = {}; for (let i = 0; i < 500; i++) it['k' + i] = i;
        const loops = Array.from({ length: 20 }, function* () { for (const name in it) yield it[name]; });
        loops.forEach((loop) => loop.next());
        for (let i = 0; i < 498; i++) delete it['k' + i];
        it.late = 0;
        [...new Set(loops.map((loop) => [...loop].join()))].join(' ')";
    check(script, "498,499");
}
