//! Every recursion that a script can drive works or ends in a RangeError, also on a small thread.

use espalier_engine::Context;

const DEEP: &str =
    "const N = 30000, nest = (wrap, value = {}) => { for (let i = 0; i < N; i++) value = wrap(value); return value };";

#[test]
fn deep_structures_do_not_overflow_a_two_megabyte_stack() {
    let scripts = [
        "(function f() { f() })()",
        "new (class A { x = new A() })()",
        "({ get x() { return this.x } }).x",
        "({ toString() { return `${this}` } }) + ''",
        "(function f() { [1].map(f) })()",
        "(function f() { eval('f()') })()",
        "JSON.stringify(nest((v) => [v]))",
        "JSON.parse('['.repeat(N) + ']'.repeat(N), (k, v) => v)",
        "nest((v) => [v]).flat(Infinity)",
        "String(nest((v) => [v]))",
        "const p = nest((v) => new Proxy(v, {})); for (const op of ['get', 'has', 'set', 'ownKeys', 'getPrototypeOf', 'isExtensible', 'deleteProperty']) try { Reflect[op](p, 'x') } catch {}",
        "nest((v) => new Proxy(v, {}), () => {})()",
        "const f = nest((v) => Object.defineProperty(v.bind(), 'name', { value: '' }), function () {}); try { new f() } catch {} try { f() } catch {} ({}) instanceof f",
        "nest((v) => Object.create(v)).missing",
        "[...nest(function* (v) { yield* v }, [1])]",
        "[...nest((v) => v.map((x) => x), [1].values())]",
        "nest((v) => 'abcdefghijklmnopqrstuvwxyz' + v, '')[0]; nest((v) => v + 'abcdefghijklmnopqrstuvwxyz', '')",
        "nest((v) => () => v)",
        "nest((v) => v.then(() => {}), Promise.resolve())",
        "eval('1' + '+x'.repeat(N), (x = 1))",
        "eval('('.repeat(N) + '1' + ')'.repeat(N))",
        "eval('{'.repeat(1000) + '}'.repeat(1000)); eval('() => '.repeat(500) + '1')",
        "new RegExp('('.repeat(N) + ')'.repeat(N)).test('')",
        "/(?:a|b)*c/.test('ab'.repeat(1000))",
    ];
    let run = move || {
        for script in scripts {
            let mut cx = Context::new();
            if let Err(error) = cx.eval(&format!("{DEEP} {script}")) {
                let is_refused_pattern = script.contains("RegExp") && error.name() == Some("SyntaxError");
                assert!(error.name() == Some("RangeError") || is_refused_pattern, "{script}: {error}");
            }
            assert_eq!(cx.eval("1 + 1").unwrap().as_number(), Some(2.0));
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}
