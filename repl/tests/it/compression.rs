//! What decompression does under the limits, and with settings that the codecs lack.

use crate::sandbox::{Run, run_command, run_commonjs};

/// A megabyte of gzip members, which unfold to a gigabyte.
const BOMB: &str = "const zlib = require('node:zlib');
    const bomb = Buffer.concat(Array(1000).fill(zlib.gzipSync(Buffer.alloc(1 << 20))));";

fn with_bomb(flag: &str, limit: &str, code: &str) -> Run {
    run_command(&[flag, limit, "-e", &format!("{BOMB} {code}")])
}

#[test]
fn output_that_is_kept_stops_at_the_heap_limit() {
    for code in ["zlib.gunzipSync(bomb)", "zlib.gunzip(bomb, () => {})"] {
        with_bomb("--max-heap", "32", code).fails(1, &["heap limit"]);
    }
}

#[test]
fn a_stream_unfolds_more_than_the_heap_holds() {
    let count = "(async () => {
        let total = 0;
        for await (const chunk of source) if ((total += chunk.length) > 1e8) break;
        console.log(total > 1e8);
    })()";
    for source in ["zlib.createGunzip().end(bomb)", WEB_SOURCE] {
        with_bomb("--max-heap", "32", &format!("const source = {source}; {count}")).prints(&["true"]);
    }
}

/// The web's stream reads one member only.
const WEB_SOURCE: &str = "ReadableStream.from(Array(120).fill(new Uint8Array(1 << 20)))
    .pipeThrough(new CompressionStream('gzip')).pipeThrough(new DecompressionStream('gzip'))";

#[test]
fn open_codecs_count_against_the_heap_limit_and_dropped_ones_do_not() {
    let open =
        |keep| format!("const kept = []; for (let n = 0; n < 1000; n++) {keep}(zlib.createGzip()); console.log('ok')");
    with_bomb("--max-heap", "32", &open("kept.push")).fails(1, &["heap limit"]);
    with_bomb("--max-heap", "32", &open("void ")).prints(&["ok"]);
}

#[test]
fn the_time_limit_stops_a_long_compression() {
    let code = "zlib.brotliCompressSync(require('node:crypto').randomBytes(2e8), { params: { 1: 9 } })";
    with_bomb("--timeout", "1", code).fails(1, &["time"]);
}

#[test]
fn a_setting_that_a_codec_lacks_is_named() {
    for (code, name) in [
        ("createDeflate().params(1, 3)", "strategy"),
        ("createBrotliCompress({ params: { 7: 1 } })", "BROTLI_PARAM_NPOSTFIX"),
        ("createZstdCompress({ params: { 400: 2 } })", "ZSTD_c_nbWorkers"),
    ] {
        run_commonjs(&format!("require('node:zlib').{code}")).fails(1, &["ERR_NOT_IMPLEMENTED", name]);
    }
}
