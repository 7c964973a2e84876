//! The exports of Node 26's modules that are lacking. `host/lacking.rs` gives each a stand-in.
//!
//! A module that is only here, and not in `modules.rs`, has nothing but stand-ins.

use crate::host::lacking::Gap;

#[rustfmt::skip]
pub(crate) const GAPS: &[Gap] = &[
    ("async_hooks", "createHook asyncWrapProviders{}"),
    ("child_process", "_forkChild"),
    ("cluster", "Worker setupPrimary setupMaster fork disconnect"),
    ("constants", "OPENSSL_VERSION_NUMBER? defaultCipherList? defaultCoreCipherList?"),
    ("crypto", "\
        argon2 argon2Sync checkPrime checkPrimeSync createDiffieHellman createDiffieHellmanGroup createMac \
        generatePrime generatePrimeSync getDiffieHellman getMacs parsePKCS12 setEngine setFips encapsulate \
        decapsulate Certificate DiffieHellman DiffieHellmanGroup X509Certificate secureHeapUsed"),
    ("dgram", "createSocket Socket"),
    ("diagnostics_channel", "boundedChannel BoundedChannel"),
    ("dns", "\
        Resolver setServers getServers resolve resolve4 resolve6 resolveAny resolveCaa resolveCname resolveMx \
        resolveNaptr resolveNs resolvePtr resolveSoa resolveSrv resolveTlsa resolveTxt reverse"),
    ("dns/promises", "\
        Resolver setServers getServers resolve resolve4 resolve6 resolveAny resolveCaa resolveCname resolveMx \
        resolveNaptr resolveNs resolvePtr resolveSoa resolveSrv resolveTlsa resolveTxt reverse"),
    ("domain", "Domain createDomain create"),
    ("fs", "Utf8Stream"),
    ("http2", "\
        connect createServer createSecureServer getDefaultSettings getPackedSettings getUnpackedSettings \
        performServerHandshake Http2ServerRequest Http2ServerResponse"),
    ("inspector", "open close waitForDebugger console{} Session Network{} NetworkResources{} DOMStorage{}"),
    ("inspector/promises", "open close waitForDebugger console{} Session Network{} NetworkResources{} DOMStorage{}"),
    ("module", "register stripTypeScriptTypes"),
    ("net", "_createServerHandle _TransferredBoundSocket"),
    ("perf_hooks", "createSlidingWindowHistogram importHistogram"),
    ("process", "\
        binding _linkedBinding dlopen _fatalException addUncaughtExceptionCaptureCallback _debugProcess \
        _debugEnd _startProfilerIdleNotifier _stopProfilerIdleNotifier report{} _events? _eventsCount? \
        _maxListeners? _getActiveHandles? _getActiveRequests? _preload_modules? _tickCallback? debugPort? \
        domain? moduleLoadList?"),
    ("repl", "start writer REPLServer Recoverable isValidSyntax"),
    ("trace_events", "createTracing getEnabledCategories"),
    ("url", "URLPattern"),
    ("util", "transferableAbortSignal transferableAbortController debounce throttle setTraceSigInt"),
    ("v8", "\
        getHeapSnapshot getHeapCodeStatistics getCppHeapStatistics takeCoverage stopCoverage writeHeapSnapshot \
        promiseHooks{} queryObjects setHeapSnapshotNearHeapLimit setHeapProfileNearHeapLimit GCProfiler \
        startCpuProfile startHeapProfile"),
    ("vm", "measureMemory"),
    ("wasi", "WASI"),
    ("worker_threads", "moveMessagePortToContext locks{}"),
    ("zlib", "\
        ZipEntry ZipFile ZipBuffer createZipArchive createZipArchiveSync zipFiles getMaxZipContentSize \
        setMaxZipContentSize"),
    ("node:ffi", "\
        DynamicLibrary dlopen dlclose dlsym exportArrayBuffer exportArrayBufferView exportString exportBuffer \
        getInt8 getUint8 getInt16 getUint16 getInt32 getUint32 getInt64 getUint64 getFloat32 getFloat64 \
        getCurrentEventLoop getRawPointer setInt8 setUint8 setInt16 setUint16 setInt32 setUint32 setInt64 \
        setUint64 setFloat32 setFloat64 toString toArrayBuffer toBuffer types{}"),
    ("node:sea", "getAsset getRawAsset getAssetAsBlob getAssetKeys"),
    ("node:sqlite", "DatabaseSync StatementSync Session constants{} backup"),
];

#[cfg(test)]
mod tests {
    use espalier_engine::Source;

    use super::GAPS;
    use crate::Runtime;

    /// Each module with each name that has a stand-in.
    fn stand_ins() -> impl Iterator<Item = (&'static str, &'static str)> {
        let entries = GAPS.iter().flat_map(|&(module, names)| names.split_whitespace().map(move |name| (module, name)));
        entries.filter(|(_, name)| !name.ends_with('?'))
    }

    #[test]
    #[cfg(all(unix, feature = "network"))]
    fn each_gap_throws_an_error_that_names_it_when_it_is_used() {
        let mut runtime = Runtime::builder().build();
        for (module, entry) in stand_ins() {
            let (name, usage) = entry.strip_suffix("{}").map_or((entry, "()"), |name| (name, ".member"));
            let code = format!(
                "try {{ process.getBuiltinModule('{module}').{name}{usage} }} catch (error) {{ `${{error}}` }}"
            );
            let text = runtime.enter(|cx| cx.run_script(&Source::new("use", code))?.to_string(cx)).unwrap().to_string();
            let what = format!("{}.{name}", module.trim_start_matches("node:"));
            assert!(
                text.starts_with(&format!("Error [ERR_NOT_IMPLEMENTED]: Espalier does not have {what}.")),
                "{what}: {text}"
            );
        }
    }

    #[test]
    fn the_manual_lists_the_same_gaps() {
        let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/runtime.md")).unwrap();
        let rows = manual.lines().skip_while(|line| *line != "| module | lacks |").skip(2);
        let mut listed = Vec::new();
        for row in rows.take_while(|line| line.starts_with('|')) {
            let mut words = row.split('`').skip(1).step_by(2);
            let module = words.next().unwrap();
            listed.extend(words.map(|name| (module, name)));
        }
        let lacking: Vec<_> = stand_ins().map(|(module, name)| (module, name.trim_end_matches("{}"))).collect();
        similar_asserts::assert_eq!(listed, lacking);
    }
}
