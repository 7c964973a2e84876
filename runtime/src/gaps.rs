//! The exports of Node 26's modules that are lacking. `host/lacking.rs` gives each a stand-in.
//!
//! A module that is only here, and not in `modules.rs`, has nothing but stand-ins.

use crate::host::lacking::Gap;

#[rustfmt::skip]
pub(crate) const GAPS: &[Gap] = &[
    ("_http_agent", "Agent globalAgent{}"),
    ("_http_client", "ClientRequest"),
    ("_http_common", "\
        _checkInvalidHeaderChar _checkIsHttpToken chunkExpression{} continueExpression{} freeParser \
        methods{} parsers{} HTTPParser isLenient calculateLenientFlags prepareError"),
    ("_http_incoming", "IncomingMessage readStart readStop"),
    ("_http_outgoing", "parseUniqueHeadersOption validateHeaderName validateHeaderValue OutgoingMessage"),
    ("_http_server", "\
        STATUS_CODES{} Server ServerResponse setupConnectionsTracking storeHTTPOptions _connectionListener \
        httpServerPreClose"),
    ("_tls_common", "SecureContext createSecureContext translatePeerCertificate"),
    ("_tls_wrap", "TLSSocket Server createServer connect"),
    ("assert", "partialDeepStrictEqual Assert"),
    ("async_hooks", "\
        AsyncLocalStorage createHook executionAsyncId triggerAsyncId executionAsyncResource \
        asyncWrapProviders{} AsyncResource"),
    ("buffer", "transcode resolveObjectURL"),
    ("child_process", "_forkChild ChildProcess exec execFile execFileSync execSync fork spawn spawnSync"),
    ("cluster", "Worker workers{} settings{} setupPrimary setupMaster fork disconnect"),
    ("console", "context createTask"),
    ("crypto", "\
        argon2 argon2Sync checkPrime checkPrimeSync createCipheriv createDecipheriv createDiffieHellman \
        createDiffieHellmanGroup createECDH createMac createPrivateKey createPublicKey createSecretKey \
        createSign createVerify diffieHellman generatePrime generatePrimeSync getCiphers getCipherInfo \
        getCurves getDiffieHellman getMacs hkdf hkdfSync parsePKCS12 pbkdf2 pbkdf2Sync generateKeyPair \
        generateKeyPairSync generateKey generateKeySync privateDecrypt privateEncrypt publicDecrypt \
        publicEncrypt randomUUIDv7 scrypt scryptSync sign setEngine getFips setFips verify encapsulate \
        decapsulate Certificate Cipheriv Decipheriv DiffieHellman DiffieHellmanGroup ECDH KeyObject Sign \
        Verify X509Certificate secureHeapUsed constants{}"),
    ("dgram", "createSocket Socket"),
    ("diagnostics_channel", "boundedChannel BoundedChannel"),
    ("dns", "\
        lookup lookupService Resolver getDefaultResultOrder setDefaultResultOrder setServers getServers \
        resolve resolve4 resolve6 resolveAny resolveCaa resolveCname resolveMx resolveNaptr resolveNs \
        resolvePtr resolveSoa resolveSrv resolveTlsa resolveTxt reverse promises{}"),
    ("dns/promises", "\
        lookup lookupService Resolver getDefaultResultOrder setDefaultResultOrder setServers getServers \
        resolve resolve4 resolve6 resolveAny resolveCaa resolveCname resolveMx resolveNaptr resolveNs \
        resolvePtr resolveSoa resolveSrv resolveTlsa resolveTxt reverse"),
    ("domain", "_stack{} Domain createDomain create"),
    ("events", "EventEmitterAsyncResource"),
    ("fs", "\
        glob globSync mkdtempDisposableSync openAsBlob openAsBlobSync statfs statfsSync unwatchFile watch \
        watchFile FileReadStream FileWriteStream Utf8Stream _toUnixTimestamp"),
    ("fs/promises", "glob statfs lchmod mkdtempDisposable watch"),
    ("http", "\
        _connectionListener METHODS{} STATUS_CODES{} Agent ClientRequest IncomingMessage OutgoingMessage \
        Server ServerResponse createServer validateHeaderName validateHeaderValue get request \
        setMaxIdleHTTPParsers setGlobalProxyFromEnv globalAgent{} WebSocket CloseEvent MessageEvent"),
    ("http2", "\
        connect constants{} createServer createSecureServer getDefaultSettings getPackedSettings \
        getUnpackedSettings performServerHandshake Http2ServerRequest Http2ServerResponse"),
    ("https", "Agent globalAgent{} Server createServer get request"),
    ("inspector", "open close url waitForDebugger console{} Session Network{} NetworkResources{} DOMStorage{}"),
    ("inspector/promises", "\
        open close url waitForDebugger console{} Session Network{} NetworkResources{} DOMStorage{}"),
    ("module", "\
        _pathCache{} _extensions{} globalPaths{} _findPath _nodeModulePaths _resolveLookupPaths _load \
        _resolveFilename _initPaths _preloadModules syncBuiltinESMExports registerHooks runMain register \
        constants{} enableCompileCache findPackageJSON flushCompileCache getCompileCacheDir \
        stripTypeScriptTypes findSourceMap SourceMap getSourceMapsSupport setSourceMapsSupport"),
    ("net", "\
        _createServerHandle _normalizeArgs _TransferredBoundSocket BlockList SocketAddress BoundSocket \
        connect createConnection createServer isIP isIPv4 isIPv6 Server Socket Stream \
        getDefaultAutoSelectFamily setDefaultAutoSelectFamily getDefaultAutoSelectFamilyAttemptTimeout \
        setDefaultAutoSelectFamilyAttemptTimeout"),
    ("os", "getPriority networkInterfaces setPriority"),
    ("path", "matchesGlob _makeLong"),
    ("perf_hooks", "\
        Performance PerformanceObserverEntryList PerformanceResourceTiming monitorEventLoopDelay \
        eventLoopUtilization timerify createHistogram createSlidingWindowHistogram importHistogram \
        constants{}"),
    ("process", "\
        _rawDebug moduleLoadList{} binding _linkedBinding config{} dlopen _getActiveRequests \
        _getActiveHandles getActiveResourcesInfo reallyExit _kill loadEnvFile threadCpuUsage resourceUsage \
        constrainedMemory availableMemory kill execve ref unref finalization{} openStdin getgroups \
        allowedNodeEnvironmentFlags{} features{} _fatalException setUncaughtExceptionCaptureCallback \
        addUncaughtExceptionCaptureCallback hasUncaughtExceptionCaptureCallback _tickCallback \
        setSourceMapsEnabled _debugProcess _debugEnd _startProfilerIdleNotifier _stopProfilerIdleNotifier \
        abort umask initgroups setgroups setegid seteuid setgid setuid _preload_modules{} report{}"),
    ("punycode", "ucs2{} decode encode toASCII toUnicode"),
    ("querystring", "unescapeBuffer"),
    ("readline", "emitKeypressEvents"),
    ("readline/promises", "Readline"),
    ("repl", "start writer REPLServer Recoverable isValidSyntax"),
    ("stream", "\
        isDestroyed isDisturbed isWritable duplexPair destroy compose setDefaultHighWaterMark \
        getDefaultHighWaterMark _isArrayBufferView _isUint8Array _uint8ArrayToBuffer"),
    ("stream/consumers", "bytes"),
    ("stream/web", "\
        ReadableStream ReadableStreamTee ReadableStreamDefaultReader ReadableStreamBYOBReader \
        ReadableStreamBYOBRequest ReadableByteStreamController ReadableStreamDefaultController \
        TransformStream TransformStreamDefaultController WritableStream WritableStreamDefaultWriter \
        WritableStreamDefaultController ByteLengthQueuingStrategy CountQueuingStrategy TextEncoderStream \
        TextDecoderStream CompressionStream DecompressionStream"),
    ("timers", "promises{}"),
    ("tls", "\
        getCiphers getCertificateCompressionAlgorithms rootCertificates{} getCACertificates \
        setDefaultCACertificates convertALPNProtocols checkServerIdentity TLSSocket Server createServer \
        connect"),
    ("trace_events", "createTracing getEnabledCategories"),
    ("tty", "ReadStream WriteStream"),
    ("url", "resolveObject URLPattern fileURLToPathBuffer"),
    ("util", "\
        _errnoException _exceptionWithHostPort convertProcessSignalToExitCode getCallSites getSystemErrorMap \
        getSystemErrorName getSystemErrorMessage markPromiseAsHandled transferableAbortSignal \
        transferableAbortController parseEnv MIMEType MIMEParams diff debounce throttle setTraceSigInt"),
    ("util/types", "isKeyObject isCryptoKey"),
    ("v8", "\
        cachedDataVersionTag getHeapSnapshot getHeapStatistics getHeapSpaceStatistics getHeapCodeStatistics \
        getCppHeapStatistics setFlagsFromString Serializer Deserializer DefaultSerializer \
        DefaultDeserializer deserialize takeCoverage stopCoverage serialize writeHeapSnapshot promiseHooks{} \
        queryObjects startupSnapshot{} setHeapSnapshotNearHeapLimit setHeapProfileNearHeapLimit GCProfiler \
        isStringOneByteRepresentation startCpuProfile startHeapProfile"),
    ("vm", "\
        Script createContext createScript runInContext runInNewContext runInThisContext isContext \
        compileFunction measureMemory constants{}"),
    ("wasi", "WASI"),
    ("worker_threads", "\
        MessagePort MessageChannel markAsUncloneable markAsUntransferable isMarkedAsUntransferable \
        moveMessagePortToContext receiveMessageOnPort resourceLimits{} postMessageToThread Worker \
        BroadcastChannel setEnvironmentData getEnvironmentData locks{}"),
    ("zlib", "\
        crc32 Deflate Inflate Gzip Gunzip DeflateRaw InflateRaw Unzip BrotliCompress BrotliDecompress \
        ZstdCompress ZstdDecompress deflate deflateSync gzip gzipSync deflateRaw deflateRawSync unzip \
        unzipSync inflate inflateSync gunzip gunzipSync inflateRaw inflateRawSync brotliCompress \
        brotliCompressSync brotliDecompress brotliDecompressSync zstdCompress zstdCompressSync \
        zstdDecompress zstdDecompressSync createDeflate createInflate createDeflateRaw createInflateRaw \
        createGzip createGunzip createUnzip createBrotliCompress createBrotliDecompress createZstdCompress \
        createZstdDecompress constants{} codes{} ZipEntry ZipFile ZipBuffer createZipArchive \
        createZipArchiveSync zipFiles getMaxZipContentSize setMaxZipContentSize"),
    ("node:ffi", "\
        DynamicLibrary dlopen dlclose dlsym exportArrayBuffer exportArrayBufferView exportString \
        exportBuffer getInt8 getUint8 getInt16 getUint16 getInt32 getUint32 getInt64 getUint64 getFloat32 \
        getFloat64 getCurrentEventLoop getRawPointer setInt8 setUint8 setInt16 setUint16 setInt32 setUint32 \
        setInt64 setUint64 setFloat32 setFloat64 toString toArrayBuffer toBuffer types{}"),
    ("node:sea", "isSea getAsset getRawAsset getAssetAsBlob getAssetKeys"),
    ("node:sqlite", "DatabaseSync StatementSync Session constants{} backup"),
    ("node:test", "\
        expectFailure skip todo only after afterEach before beforeEach describe getTestContext it run suite \
        test mock{} snapshot{} assert{}"),
    ("node:test/reporters", "dot junit spec tap lcov"),
];
