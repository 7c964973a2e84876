//! The limits of `crypto`, and what it does with damaged keys and lacking algorithms.

use crate::sandbox::{run_command, run_commonjs};

#[test]
fn the_time_limit_ends_a_blocking_derivation() {
    for call in [
        "pbkdf2Sync('a', 'b', 2 ** 31 - 1, 64, 'sha512')",
        "scryptSync('a', 'b', 8, { N: 2 ** 15, r: 1, p: 2 ** 17 })",
        "generateKeyPairSync('rsa', { modulusLength: 16384 })",
    ] {
        let run = run_command(&["--timeout", "0.5", "-e", &format!("process.getBuiltinModule('crypto').{call}")]);
        run.fails(1, &["time limit"]);
        assert!(!run.stderr.contains("cannot be interrupted"), "{call}");
    }
}

#[test]
fn derivations_obey_the_heap_limit() {
    for call in ["scryptSync('a', 'b', 8, { N: 2 ** 20, maxmem: 2 ** 40 })", "pbkdf2('a', 'b', 1, 1e9, 'md5', Date)"] {
        let code = format!("process.getBuiltinModule('crypto').{call}");
        run_command(&["--max-heap", "64", "-e", &code]).fails(1, &["--max-heap"]);
    }
}

#[test]
fn a_damaged_key_is_read_or_refused_with_a_code() {
    run_commonjs(
        "const crypto = require('crypto');
         const outcomes = new Set();
         for (const kind of [['rsa', { modulusLength: 512 }], ['ec', { namedCurve: 'P-256' }], ['ed25519']]) {
           const der = crypto.generateKeyPairSync(...kind).privateKey.export({ format: 'der', type: 'pkcs8' });
           for (let at = 0; at < der.length; at++) for (const byte of [0, 1, 255]) {
             try {
               crypto.sign(null, der, { key: der.with(at, byte), format: 'der', type: 'pkcs8' });
               outcomes.add('signed');
             } catch (error) { outcomes.add(error.code) }
           }
         }
         console.log([...outcomes].sort().join())",
    )
    .prints(&["ERR_NOT_IMPLEMENTED,ERR_OSSL_UNSUPPORTED,signed"]);
}

#[test]
fn a_lacking_algorithm_is_named() {
    for (call, name) in [
        ("createHash('ripemd160')", "the hash ripemd160"),
        ("createCipheriv('chacha20-poly1305', '', '')", "the cipher chacha20-poly1305"),
        ("createECDH('secp256k1')", "the curve secp256k1"),
        ("generateKeyPairSync('ed448')", "keys of the type ed448"),
        ("subtle.generateKey('X448', true, [])", "the algorithm X448"),
    ] {
        run_commonjs(&format!("require('crypto').{call}")).fails(1, &["does not have", name]);
    }
}
