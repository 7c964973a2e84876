//! The ECMAScript edition that a test belongs to: the newest that any of its features needs.

use crate::metadata::Metadata;

/// The year of the edition that brought each feature. A standard feature that is not here is newer than all of them.
const FEATURES: &[(u16, &str)] = &[
    (2009, "caller host-gc-required"),
    (
        2015,
        "ArrayBuffer Array.prototype.values arrow-function class computed-property-names const cross-realm DataView \
         DataView.prototype.getFloat32 DataView.prototype.getFloat64 DataView.prototype.getInt16 \
         DataView.prototype.getInt32 DataView.prototype.getInt8 DataView.prototype.getUint16 \
         DataView.prototype.getUint32 DataView.prototype.setUint8 default-parameters destructuring-assignment \
         destructuring-binding Float32Array Float64Array for-of generators Int8Array Int16Array Int32Array let Map \
         new.target Object.is Promise Proxy proxy-missing-checks Reflect Reflect.construct Reflect.set \
         Reflect.setPrototypeOf rest-parameters Set String.fromCodePoint String.prototype.endsWith \
         String.prototype.includes super Symbol Symbol.hasInstance Symbol.isConcatSpreadable Symbol.iterator \
         Symbol.match Symbol.replace Symbol.search Symbol.species Symbol.split Symbol.toPrimitive Symbol.toStringTag \
         Symbol.unscopables tail-call-optimization template TypedArray Uint8Array Uint16Array Uint32Array \
         Uint8ClampedArray WeakMap WeakSet __proto__",
    ),
    (2016, "Array.prototype.includes exponentiation u180e"),
    (2017, "async-functions Atomics SharedArrayBuffer __getter__ __setter__"),
    (
        2018,
        "async-iteration IsHTMLDDA object-rest object-spread Promise.prototype.finally regexp-dotall \
         regexp-lookbehind regexp-named-groups regexp-unicode-property-escapes Symbol.asyncIterator",
    ),
    (
        2019,
        "Array.prototype.flat Array.prototype.flatMap json-superset Object.fromEntries optional-catch-binding \
         stable-array-sort stable-typedarray-sort string-trimming String.prototype.trimEnd String.prototype.trimStart \
         Symbol.prototype.description well-formed-json-stringify",
    ),
    (
        2020,
        "BigInt coalesce-expression dynamic-import export-star-as-namespace-from-module for-in-order globalThis \
         import.meta optional-chaining Promise.allSettled String.prototype.matchAll Symbol.matchAll",
    ),
    (
        2021,
        "AggregateError align-detached-buffer-semantics-with-web-reality FinalizationRegistry \
         logical-assignment-operators numeric-separator-literal Promise.any String.prototype.replaceAll WeakRef",
    ),
    (
        2022,
        "arbitrary-module-namespace-names Array.prototype.at class-fields-private class-fields-private-in \
         class-fields-public class-methods-private class-static-block class-static-fields-private \
         class-static-fields-public class-static-methods-private error-cause Object.hasOwn regexp-match-indices \
         String.prototype.at top-level-await TypedArray.prototype.at",
    ),
    (2023, "array-find-from-last change-array-by-copy hashbang symbols-as-weakmap-keys"),
    (
        2024,
        "array-grouping arraybuffer-transfer Atomics.waitAsync promise-with-resolvers regexp-v-flag \
         resizable-arraybuffer String.prototype.isWellFormed String.prototype.toWellFormed",
    ),
    (
        2025,
        "Float16Array import-attributes iterator-helpers json-modules promise-try regexp-duplicate-named-groups \
         RegExp.escape regexp-modifiers set-methods",
    ),
    (
        2026,
        "Array.fromAsync Error.isError iterator-sequencing json-parse-with-source Math.sumPrecise uint8array-base64 \
         upsert",
    ),
];

const DRAFT: u16 = u16::MAX;

/// The edition of a test that needs a proposal.
pub const PROPOSALS: &str = "Proposals";
/// JSON and JUnit reports have the space, with which the names sort from old to new.
const FIFTH: &str = "ES 5";

/// The name of an edition, or of any other group, as people are shown it.
pub fn shown(name: &str) -> &str {
    if name == FIFTH { "ES5" } else { name }
}

/// The name of the edition of a test whose features are all standard.
pub fn of(metadata: &Metadata) -> String {
    static YEARS: std::sync::LazyLock<std::collections::HashMap<&str, u16>> = std::sync::LazyLock::new(|| {
        FEATURES.iter().flat_map(|&(year, names)| names.split(' ').map(move |name| (name, year))).collect()
    });
    let by_feature = metadata.features.iter().map(|feature| YEARS.get(feature.as_str()).copied().unwrap_or(DRAFT));
    match by_feature.chain(metadata.cited_edition).chain(metadata.has_flag("module").then_some(2015)).max() {
        None => "Unmarked".into(),
        Some(2009) => FIFTH.into(),
        Some(DRAFT) => "Next".into(),
        Some(year) => format!("ES{year}"),
    }
}
