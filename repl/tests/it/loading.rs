//! Resolution, CommonJS and the other kinds of module. The expected output is Node's, except where a test says so.

use crate::sandbox::{Sandbox, run_commonjs, run_files, run_module};

#[test]
fn packages_resolve_through_exports_imports_and_main() {
    let main = "import dual from 'dual'; import part from 'dual/parts/a'; import old from '@scope/old';
                import own from '#own'; import self from 'app/self'; import plain from 'plain';
                import { createRequire } from 'node:module';
                console.log(dual, part, old, own, self, plain, createRequire(import.meta.url)('dual'));";
    let dual = r#"{"exports": {".": {"browser": "./no.js", "node": {"import": "./a.mjs", "require": "./b.cjs"}},
                               "./parts/*": "./lib/*.mjs"}}"#;
    run_files(&[
        ("src/main.mjs", main),
        ("package.json", r##"{"name": "app", "imports": {"#own": "./own.mjs"}, "exports": {"./self": "./own.mjs"}}"##),
        ("own.mjs", "export default 'own'"),
        ("node_modules/dual/package.json", dual),
        ("node_modules/dual/a.mjs", "export default 'imported'"),
        ("node_modules/dual/b.cjs", "module.exports = 'required'"),
        ("node_modules/dual/lib/a.mjs", "export default 'part'"),
        ("node_modules/@scope/old/package.json", r#"{"main": "lib/start", "module": "no.js"}"#),
        ("node_modules/@scope/old/lib/start.js", "module.exports = 'old'"),
        ("node_modules/plain/index.js", "module.exports = 'plain'"),
    ])
    .prints(&["imported part old own own plain required"]);
}

#[test]
fn failed_imports_carry_codes() {
    let main =
        "for (const name of ['./absent.mjs', 'absent', './lib', 'pack/private.js', '#absent', 'broken', './a.txt',
                                    'node:absent', 'ftp://host/a.mjs', 'data:text/css,a'])
                  await import(name).catch((error) => console.log(error.name, error.code));";
    run_files(&[
        ("main.mjs", main),
        ("package.json", r#"{"imports": {}}"#),
        ("lib/index.js", ""),
        ("a.txt", ""),
        ("node_modules/pack/package.json", r#"{"exports": "./a.js"}"#),
        ("node_modules/pack/private.js", ""),
        ("node_modules/broken/package.json", "{"),
    ])
    .prints(&[
        "Error ERR_MODULE_NOT_FOUND",
        "Error ERR_MODULE_NOT_FOUND",
        "Error ERR_UNSUPPORTED_DIR_IMPORT",
        "Error ERR_PACKAGE_PATH_NOT_EXPORTED",
        "TypeError ERR_PACKAGE_IMPORT_NOT_DEFINED",
        "Error ERR_INVALID_PACKAGE_CONFIG",
        "TypeError ERR_UNKNOWN_FILE_EXTENSION",
        "Error ERR_UNKNOWN_BUILTIN_MODULE",
        "Error ERR_UNSUPPORTED_ESM_URL_SCHEME",
        "RangeError ERR_UNKNOWN_MODULE_FORMAT",
    ]);
    run_commonjs("try { require('./absent') } catch (error) { console.log(error.code, error.message) }").prints(&[
        "MODULE_NOT_FOUND Cannot find module './absent'",
        "Require stack:",
        "- ROOT/main.cjs",
    ]);
}

#[test]
fn a_js_file_follows_its_package_and_else_its_syntax() {
    let kind = "console.log(typeof module);";
    run_files(&[
        ("main.js", "import './a.js'; import './typed/b.js'; import './typed/node_modules/c/c.js'; import './d.js'; import './e.js'"),
        ("a.js", kind),
        ("typed/package.json", r#"{"type": "module"}"#),
        ("typed/b.js", kind),
        ("typed/node_modules/c/c.js", kind),
        ("d.js", "const require = 1; console.log(typeof module)"),
        ("e.js", "console.log(await typeof module)"),
    ])
    .prints(&["object", "undefined", "object", "undefined", "undefined"]);
}

#[test]
fn require_caches_and_allows_cycles() {
    run_files(&[
        (
            "main.cjs",
            "exports.early = 1; const a = require('./a'); exports.late = 2;
             console.log(a, a === require('./a.js'), require.main === module, this === exports, module.id, module.children.length);
             delete require.cache[require.resolve('./a')];
             console.log(require('./a'), require('./lib'), require('./lib/'), __filename, __dirname, require.resolve('timers'));",
        ),
        ("a.js", "module.exports = Object.keys(require('./main.cjs')); return;"),
        ("lib.json", "\"file\""),
        ("lib/index.js", "module.exports = 'folder'"),
    ])
    .prints(&["[ 'early' ] true true true . 1", "[ 'early', 'late' ] file folder ROOT/main.cjs ROOT timers"]);
}

#[test]
fn a_file_that_throws_is_run_again_by_the_next_require() {
    run_files(&[
        ("main.cjs", "for (const _ of 'ab') try { require('./a') } catch (count) { console.log(count) }"),
        ("a.js", "throw globalThis.count = (globalThis.count ?? 0) + 1"),
    ])
    .prints(&["1", "2"]);
}

#[test]
fn commonjs_has_named_exports_through_reexports() {
    let compiled = r#"Object.defineProperty(exports, "__esModule", { value: true });
        var __exportStar = (from, to) => Object.assign(to, from);
        const tricky = /['`]/.test(`${{ a: "}" }.a} exports.no1 = `) / 2; // exports.no2 = 1
        exports.a = exports['b-c'] = 1;
        Object.defineProperty(exports, 'd', { enumerable: true, get: function () { return tricky; } });
        __exportStar(require("./facade.cjs"), exports);
        var _babel = require("./babel.cjs");
        Object.keys(_babel).forEach(function (key) {
          if (key === "default" || key === "__esModule") return;
          exports[key] = _babel[key];
        });"#;
    run_files(&[
        (
            "main.mjs",
            "import all, * as names from './compiled.cjs'; console.log(Object.keys(names).join(), names.f, all.g)",
        ),
        ("compiled.cjs", compiled),
        ("facade.cjs", "if (Math.PI) module.exports = require('./literal.cjs');"),
        ("literal.cjs", "const e = 2, x = 3; module.exports = { e, f: x };"),
        ("babel.cjs", "module.exports.g = 4;"),
    ])
    .prints(&["__esModule,a,b-c,d,default,e,f,g,module.exports 3 4"]);
}

/// Node gives up on an object literal at the first value that is not a name.
#[test]
fn every_key_of_an_exported_literal_is_a_named_export() {
    run_files(&[
        ("main.mjs", "import * as names from './a.cjs'; console.log(Object.keys(names).join())"),
        ("a.cjs", "module.exports = { a: { no: 1, nor: 2 }, b(x, y) {}, async c() {}, 'd': [0, 1], ...require('./e.cjs'), f: 1 }"),
        ("e.cjs", "exports.e = 1"),
    ])
    .prints(&["a,b,c,d,default,e,f,module.exports"]);
}

#[test]
fn commonjs_runs_in_its_place_among_the_imports() {
    run_files(&[
        ("main.mjs", "import './a.mjs'; import './b.cjs'; import './c.mjs'"),
        ("a.mjs", "console.log('a')"),
        ("b.cjs", "console.log('b', require.main)"),
        ("c.mjs", "console.log('c')"),
    ])
    .prints(&["a", "b undefined", "c"]);
}

#[test]
fn require_loads_an_es_module_unless_that_awaits() {
    run_files(&[
        (
            "main.cjs",
            "const a = require('./a.mjs'); console.log(a.default, a.__esModule);
             try { require('./b.mjs') } catch (error) { console.log(error.code) }
             import('./a.mjs').then((again) => console.log(again.state === a.state));",
        ),
        ("a.mjs", "export default 1; export const state = {}"),
        ("b.mjs", "await 0"),
    ])
    .prints(&["1 true", "ERR_REQUIRE_ASYNC_MODULE", "true"]);
}

#[test]
fn a_url_is_the_identity_of_a_module() {
    let main = "import './a.mjs'; import './lib/../a.mjs'; import './a.mjs?again#too';
                await import(import.meta.resolve('./a.mjs'));
                console.log(import.meta.filename, import.meta.resolve('./absent'), import.meta.resolve('timers'));";
    run_files(&[("main.mjs", main), ("a.mjs", "console.log(import.meta.url)")]).prints(&[
        "file://ROOT/a.mjs",
        "file://ROOT/a.mjs?again#too",
        "ROOT/main.mjs file://ROOT/absent node:timers",
    ]);
}

/// Node has `import.meta.main` from release 22.
#[test]
fn only_the_first_module_is_main() {
    run_files(&[
        ("main.mjs", "import './a.mjs'; console.log(import.meta.main)"),
        ("a.mjs", "console.log(import.meta.main)"),
    ])
    .prints(&["false", "true"]);
}

#[test]
fn data_urls_are_modules() {
    run_module(
        "import a from 'data:text/javascript,export default %22é%22';
         import b from 'data:text/javascript;base64,ZXhwb3J0IGRlZmF1bHQgMg==';
         import c from 'data:application/json,[3]' with { type: 'json' };
         console.log(a, b, c);",
    )
    .prints(&["é 2 [ 3 ]"]);
}

#[test]
fn json_is_imported_with_the_older_assert_too() {
    let main = "import a from './a.json' assert { type: 'json' };
                console.log(a, (await import('./a.json', { assert: { type: 'json' } })).default === a);";
    run_files(&[("main.mjs", main), ("a.json", "[1]")]).prints(&["[ 1 ] true"]);
}

#[cfg(unix)]
#[test]
fn a_linked_package_finds_its_dependencies_from_its_real_place() {
    let sandbox = Sandbox::with(&[
        ("app/main.mjs", "import 'linked'"),
        ("app/node_modules/.keep", ""),
        ("store/linked/index.js", "console.log(__dirname, require('helper'))"),
        ("store/node_modules/helper/index.js", "module.exports = 1"),
    ]);
    std::os::unix::fs::symlink("../../store/linked", sandbox.path().join("app/node_modules/linked")).unwrap();
    std::os::unix::fs::symlink("app/main.mjs", sandbox.path().join("tool")).unwrap();
    sandbox.run(&["tool"]).prints(&["ROOT/store/linked 1"]);
}

#[test]
fn built_in_modules_are_the_same_by_every_road() {
    run_module(
        "import timers, { setTimeout as named } from 'timers';
         import { createRequire, isBuiltin, builtinModules } from 'node:module';
         const require = createRequire(import.meta.filename);
         console.log(timers === require('node:timers'), named === setTimeout, timers === process.getBuiltinModule('timers'));
         console.log(isBuiltin('node:timers'), isBuiltin('internal/performance'), builtinModules.includes('timers/promises'));",
    )
    .prints(&["true true true", "true false true"]);
}

#[test]
fn a_lacking_module_loads_even_behind_a_package_import_and_is_named_when_used() {
    let package = r##"{ "imports": { "#udp": "dgram" } }"##;
    let main = "import { createSocket } from '#udp';\ncreateSocket('udp4');";
    run_files(&[("main.mjs", main), ("package.json", package)])
        .fails(1, &["Espalier does not have dgram.createSocket", "--> main.mjs:2:"]);
}

#[test]
fn a_specifier_that_names_a_folder_takes_its_main() {
    let main = "for (const name of ['..', '../', '../.', '../lib/..', '../../tool/', '../../tool', '../../stale/',
                                    'pack/', 'pack/.', 'pack/part/', 'pack/part', '../../lost/', '../../broken/'])
                  try { console.log(require(name)) } catch (error) { console.log(error.code) }";
    let own = "module.exports = __filename.split('/').slice(-2).join('/')";
    run_files(&[
        ("tool/bin/cli.js", main),
        ("tool/package.json", r#"{"main": "lib/start"}"#),
        ("tool/lib/start.js", own),
        ("tool/index.js", own),
        ("tool.js", "module.exports = 'beside'"),
        ("stale/package.json", r#"{"main": "gone.js"}"#),
        ("stale/index.js", own),
        ("lost/package.json", r#"{"main": "gone.js"}"#),
        ("broken/package.json", "{"),
        ("broken/index.js", own),
        ("node_modules/pack/package.json", r#"{"main": "dist"}"#),
        ("node_modules/pack/dist/index.js", own),
        ("node_modules/pack/index.js", own),
        ("node_modules/pack/part/package.json", r#"{"main": "a.js"}"#),
        ("node_modules/pack/part/a.js", own),
        ("node_modules/pack/part/index.js", own),
        ("node_modules/pack/part.js", own),
    ])
    .prints(&[
        "lib/start.js",
        "lib/start.js",
        "lib/start.js",
        "lib/start.js",
        "lib/start.js",
        "beside",
        "stale/index.js",
        "dist/index.js",
        "dist/index.js",
        "part/a.js",
        "pack/part.js",
        "MODULE_NOT_FOUND",
        "ERR_INVALID_PACKAGE_CONFIG",
    ]);
}

#[test]
fn a_file_among_the_packages_comes_before_a_folder_unless_that_has_exports() {
    run_files(&[
        ("main.cjs", "console.log(require('open'), require('open/'), require('closed'))"),
        ("node_modules/open.js", "module.exports = 'file'"),
        ("node_modules/open/index.js", "module.exports = 'folder'"),
        ("node_modules/closed.js", "module.exports = 'file'"),
        ("node_modules/closed/package.json", r#"{"exports": "./a.js"}"#),
        ("node_modules/closed/a.js", "module.exports = 'exported'"),
    ])
    .prints(&["file folder exported"]);
}

#[test]
fn import_meta_resolve_answers_for_folders_and_missing_files_in_packages() {
    let main = "for (const name of ['open/', 'open/lib', 'open/lib/', 'open/no.js', 'closed/data', 'closed/any/no.js',
                                    '#lib', 'closed/lib', 'open', 'absent/lib']) {
                  const failure = await import(name).catch((error) => error.code);
                  try { console.log(import.meta.resolve(name), failure) } catch (error) { console.log(error.code) }
                }";
    run_files(&[
        ("main.mjs", main),
        ("package.json", r##"{"imports": {"#lib": "./own"}}"##),
        ("own/a.js", ""),
        ("node_modules/open/lib/index.js", ""),
        ("node_modules/closed/package.json", r#"{"exports": {"./data": "./lib", "./any/*": "./lib/*"}}"#),
        ("node_modules/closed/lib/a.js", ""),
    ])
    .prints(&[
        "file://ROOT/node_modules/open/ ERR_UNSUPPORTED_DIR_IMPORT",
        "file://ROOT/node_modules/open/lib ERR_UNSUPPORTED_DIR_IMPORT",
        "file://ROOT/node_modules/open/lib/ ERR_UNSUPPORTED_DIR_IMPORT",
        "file://ROOT/node_modules/open/no.js ERR_MODULE_NOT_FOUND",
        "file://ROOT/node_modules/closed/lib ERR_UNSUPPORTED_DIR_IMPORT",
        "file://ROOT/node_modules/closed/lib/no.js ERR_MODULE_NOT_FOUND",
        "file://ROOT/own ERR_UNSUPPORTED_DIR_IMPORT",
        "ERR_PACKAGE_PATH_NOT_EXPORTED",
        "ERR_MODULE_NOT_FOUND",
        "ERR_MODULE_NOT_FOUND",
    ]);
    run_files(&[
        ("main.mjs", "console.log(import.meta.resolve('open/part'))"),
        ("node_modules/open/part/package.json", r#"{"main": "a.js"}"#),
        ("node_modules/open/part/a.js", ""),
    ])
    .prints(&["file://ROOT/node_modules/open/part"]);
}

#[test]
fn the_error_for_broken_json_starts_with_its_file() {
    let main = "await import('./a.json', { with: { type: 'json' } })
                  .catch((error) => console.log(error.name, error.message.split(': ')[0]))";
    run_files(&[("main.mjs", main), ("a.json", "[1,]")]).prints(&["SyntaxError ROOT/a.json"]);
}

/// Node's own modules do read a few globals.
#[test]
fn built_in_modules_need_none_of_the_globals() {
    let main = "const { log } = console, root = globalThis;
                for (const name of Object.getOwnPropertyNames(root)) delete root[name];
                for (const name of require('module').builtinModules) for (const key in require(name)) require(name)[key];
                const { Blob, Buffer } = require('buffer'), { Readable } = require('stream');
                require('assert').deepStrictEqual({ a: [1] }, { a: [1] });
                log('%i %j', '1.5', [2], Buffer.from('a'), new (require('url').URL)('http://a?b=c').searchParams.get('b'));
                try { require('path').join(1) } catch (error) { log(error.code) }
                require('stream/consumers').text(Readable.from(new Blob(['d']).stream()))
                  .then((text) => require('timers/promises').setTimeout(1, text))
                  .then((text) => require('fs/promises').writeFile('a', text))
                  .then(() => log(require('fs').readFileSync('a', 'utf8')));";
    run_commonjs(main).prints(&["1 [2] <Buffer 61> c", "ERR_INVALID_ARG_TYPE", "d"]);
}

#[test]
fn an_import_of_a_built_in_module_sees_its_members_as_they_were_then() {
    let main = "import fs, * as fsNames from 'node:fs'; import http, * as httpNames from 'node:http';
                import process, * as processNames from 'node:process';
                import { syncBuiltinESMExports } from 'node:module';
                const { uptime } = process;
                const { globalAgent } = http;
                fs.ReadStream = http.Server = http.globalAgent = process.uptime = 'replaced';
                delete http.IncomingMessage;
                const { Server, IncomingMessage } = await import('./late.mjs');
                console.log(fsNames.ReadStream.name, Server.name, IncomingMessage.name);
                console.log(processNames.uptime === uptime, httpNames.globalAgent === globalAgent);
                console.log(processNames.cwd === process.cwd, fsNames.promises === fs.promises);
                syncBuiltinESMExports();
                console.log(fsNames.ReadStream, httpNames.Server, httpNames.IncomingMessage);";
    let late = "import { Server, IncomingMessage } from 'node:http'; export { Server, IncomingMessage }";
    run_files(&[("main.mjs", main), ("late.mjs", late)]).prints(&[
        "ReadStream Server IncomingMessage",
        "true true",
        "true true",
        "replaced replaced undefined",
    ]);
}

#[test]
fn a_built_in_class_keeps_its_parent_when_a_script_replaces_the_export() {
    run_commonjs(
        "const [http, https, net, stream, tls] = ['http', 'https', 'net', 'stream', 'tls'].map(require);
         const originals = [stream.Duplex];
         stream.Duplex = class {};
         originals.push(net.Server, tls.Server);
         net.Server = tls.Server = class {};
         console.log(...[net.Socket, http.Server, https.Server].map((it, at) => it.prototype instanceof originals[at]));",
    )
    .prints(&["true true true"]);
}

#[test]
fn a_duplex_stream_has_the_original_methods_of_a_writable_one() {
    run_commonjs(
        "const stream = require('stream');
         const { write, end } = stream.Writable.prototype;
         stream.Writable.prototype.write = stream.Readable.prototype.end = () => {};
         console.log(stream.Duplex.prototype.write === write, stream.Duplex.prototype.end === end);",
    )
    .prints(&["true true"]);
}

#[test]
#[cfg(unix)]
fn files_and_links_that_appear_in_a_known_folder_are_followed() {
    let main = "const fs = require('fs');
                const name = (path) => require('path').relative(__dirname, path);
                const attempt = (id) => { try { return name(require.resolve(id)) } catch (error) { return error.code } };
                console.log(attempt('./lib/a'), attempt('./lib/b'), attempt('./lib/c'), attempt('./lib/a.js/'));
                fs.writeFileSync('lib/b.js', '');
                fs.symlinkSync('../other/d.js', 'lib/c.js');
                fs.symlinkSync('../other', 'lib/inner');
                fs.symlinkSync('absent', 'lib/broken.js');
                console.log(attempt('./lib/b'), attempt('./lib/c'), attempt('./lib/inner/d'), attempt('./lib/inner/e'));
                console.log(attempt('./lib/broken'));
                fs.symlinkSync('../other/e.mjs', 'lib/f.mjs');
                import('./lib/f.mjs').then((module) => console.log(name(module.default)));";
    run_files(&[
        ("main.cjs", main),
        ("lib/a.js", ""),
        ("other/d.js", ""),
        ("other/e.js", ""),
        ("other/e.mjs", "export default import.meta.filename"),
    ])
    .prints(&[
        "lib/a.js MODULE_NOT_FOUND MODULE_NOT_FOUND MODULE_NOT_FOUND",
        "lib/b.js other/d.js other/d.js other/e.js",
        "MODULE_NOT_FOUND",
        "other/e.mjs",
    ]);
}
