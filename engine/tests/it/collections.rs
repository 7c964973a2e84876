//! `Map`, `Set`, and what hosts can see of the built-in kinds.

use espalier_engine::{Context, Object, Source};

use crate::promises::logged;
use crate::script::outcome;

fn object(cx: &mut Context, script: &str) -> Object {
    cx.run_script(&Source::new("test.js", script)).unwrap().into_object().unwrap()
}

#[test]
fn keys_are_compared_by_same_value_zero() {
    let script = "
        const half = 0.5, long = 'x'.repeat(40);
        const keys = [0, -0, NaN, 0 / 0, 1, half + half, 1n, 2n ** 70n, 4n ** 35n, '1', long + 'y', `${long}y\\u0100`.slice(0, -1)];
        `${new Set(keys).size} ${1 / [...new Map([[-0, 0]]).keys()][0]}`";
    assert_eq!(outcome(script), "7 Infinity");
}

#[test]
fn a_map_and_its_live_iterators_agree_with_a_list() {
    let script = "
        let seed = 7, list = [], cursors = [];
        const random = (below) => (seed = seed * 48271 % 2147483647) % below, map = new Map();
        const same = (got, wanted) => { if (got !== wanted) throw `${got} is not ${wanted}`; };
        for (let step = 0; step < 30000; step++) {
            const number = random(300), key = number % 2 ? number : `k${number}`, choice = random(100);
            const entry = list.find((entry) => entry.key === key);
            const growing = Math.floor(step / 3000) % 2 == 0;
            if (choice < (growing ? 60 : 2)) {
                map.set(key, step);
                if (entry) entry.value = step; else list.push({ key, value: step, born: step });
            } else if (choice < 80) {
                same(map.delete(key), !!entry);
                if (entry) list.splice(list.indexOf(entry), 1);
            } else if (choice < 99) {
                const cursor = cursors[number % 8] ??= { iterator: map.values(), after: -1 };
                const next = list.find((entry) => entry.born > cursor.after);
                same(cursor.iterator.next().value, next?.value);
                if (next) cursor.after = next.born; else cursors[number % 8] = null;
            } else if (number < 5) {
                map.clear();
                list = [];
            }
            same(map.size, list.length);
        }
        String([...map]) === String(list.map(({ key, value }) => [key, value]))";
    assert_eq!(outcome(script), "true");
}

#[test]
fn a_map_used_as_a_queue_stays_small() {
    let mut cx = Context::new();
    let churn = "for (let i = 0; i < 40000; i++) { queue.set(i, i); if (queue.size > 10) queue.delete(i - 10); } queue";
    object(&mut cx, "var queue = new Map(), idle = queue.keys(); queue");
    cx.collect_garbage();
    let before = cx.heap_size();
    object(&mut cx, churn);
    cx.collect_garbage();
    assert!(cx.heap_size() < before + 100_000);
    assert_eq!(format!("{:?}", object(&mut cx, "idle").collection_entries(1)), "Some((Values([39990]), 10))");
}

#[test]
fn set_methods_follow_the_order_of_the_smaller_operand() {
    let script = "
        const small = new Set([3, 1]), big = new Set([1, 2, 3]);
        for (const set of [small.union(big), big.intersection(small), big.difference(small), small.symmetricDifference(big)])
            log([...set]);
        log([small.isSubsetOf(big), small.isSupersetOf(big), small.isDisjointFrom(new Map([[2, 3]]))])";
    assert_eq!(logged(script), "3,1,2 3,1 2 2 true,false,true");
}

#[test]
fn group_by_and_get_or_insert_keep_the_first_place_of_a_key() {
    let script = "
        const groups = Map.groupBy([1, 2, 3, 4], (n) => n % 2 ? 'odd' : 'even');
        log(groups.getOrInsert('odd', []));
        log(groups.getOrInsertComputed('new', (key) => { groups.set(key, 'early').set('last', 0); return 'late'; }));
        log(JSON.stringify([...groups]))";
    assert_eq!(logged(script), r#"1,3 late [["odd",[1,3]],["even",[2,4]],["new","late"],["last",0]]"#);
}

#[test]
fn the_host_reads_entries_without_moving_an_iterator() {
    let mut cx = Context::new();
    let iterator = object(&mut cx, "var map = new Map([[1, 2], [3, 4], [5, 6]]), it = map.entries(); it.next(); it");
    for _ in 0..2 {
        assert_eq!(format!("{:?}", iterator.collection_entries(1)), "Some((Pairs([(3, 4)]), 2))");
    }
    assert_eq!(format!("{:?}", object(&mut cx, "new Set([7])").collection_entries(9)), "Some((Values([7]), 1))");
    assert!(object(&mut cx, "Object.create(map)").collection_entries(9).is_none());
}

#[test]
fn an_objects_kind_comes_from_its_slots() {
    let mut cx = Context::new();
    let cases = [
        ("Ordinary", "Object.create(Map.prototype)"),
        ("Array", "[]"),
        ("Arguments", "(function (a) { return arguments; })(1)"),
        ("Function", "(class {}).bind()"),
        ("Class", "(class {})"),
        ("AsyncFunction", "async () => {}"),
        ("GeneratorFunction", "(function* () {})"),
        ("AsyncGenerator", "(async function* () {})()"),
        ("Error", "Object.setPrototypeOf(new Error(), null)"),
        ("Date", "new Date(NaN)"),
        ("RegExp", "/a/"),
        ("Proxy", "new Proxy(() => {}, {})"),
        ("Promise", "Promise.resolve()"),
        ("SetIterator", "new Set().entries()"),
        ("WeakSet", "new WeakSet()"),
        ("SharedArrayBuffer", "new SharedArrayBuffer(1)"),
        ("ArrayBuffer", "new ArrayBuffer(1)"),
        ("TypedArray", "new Uint8Array(1)"),
        ("Boxed", "Object(1n)"),
    ];
    for (kind, script) in cases {
        assert_eq!(format!("{:?}", object(&mut cx, script).kind()), kind, "{script}");
    }
}
