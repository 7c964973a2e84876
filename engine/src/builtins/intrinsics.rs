//! The list of built-in objects, in the groups that are made together when one of them is first needed.

use crate::Context;

macro_rules! intrinsics {
    ($($(#[$condition:meta])? $create:path => [$($name:ident),* $(,)?],)*) => {
        /// A built-in object, of which each realm has its own.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Intrinsic {
            $($($name,)*)*
        }

        impl Intrinsic {
            pub const COUNT: usize = [$($(Self::$name,)*)*].len();

            /// Makes and registers this and the others of its group.
            pub fn create_group(self, cx: &mut Context) {
                match self {
                    $($(#[$condition])? $(Self::$name)|* => $create(cx),)*
                    #[cfg(not(all(feature = "intl", feature = "temporal", feature = "webassembly")))]
                    _ => unreachable!("only code of the same cargo feature asks for {self:?}"),
                }
            }
        }
    };
}

intrinsics! {
    super::object::create_intrinsics => [Object, ObjectPrototype, ObjectToString],

    super::function::create_intrinsics => [
        Function, FunctionPrototype, FunctionApply, FunctionCall, FunctionHasInstance, ThrowTypeError,
    ],

    super::global::create_intrinsics => [Eval, IsFinite, IsNaN, ParseFloat, ParseInt],

    super::boolean::create_intrinsics => [Boolean, BooleanPrototype],

    super::symbol::create_intrinsics => [Symbol, SymbolPrototype],

    super::number::create_intrinsics => [Number, NumberPrototype],

    super::bigint::create_intrinsics => [BigInt, BigIntPrototype],

    super::math::create_intrinsics => [Math],

    super::json::create_intrinsics => [Json],

    super::date::create_intrinsics => [Date, DatePrototype],

    #[cfg(feature = "temporal")]
    super::temporal::create_intrinsics => [
        Temporal, TemporalNow, Duration, DurationPrototype, Instant, InstantPrototype, PlainDate, PlainDatePrototype,
        PlainDateTime, PlainDateTimePrototype, PlainMonthDay, PlainMonthDayPrototype, PlainTime, PlainTimePrototype,
        PlainYearMonth, PlainYearMonthPrototype, ZonedDateTime, ZonedDateTimePrototype,
    ],

    super::reflect::create_intrinsics => [Reflect],

    super::proxy::create_intrinsics => [Proxy],

    super::error::create_intrinsics => [
        Error, ErrorPrototype, EvalError, EvalErrorPrototype, RangeError, RangeErrorPrototype, ReferenceError,
        ReferenceErrorPrototype, SyntaxError, SyntaxErrorPrototype, TypeError, TypeErrorPrototype, UriError,
        UriErrorPrototype, AggregateError, AggregateErrorPrototype, SuppressedError, SuppressedErrorPrototype,
        MakeErrorStack,
    ],

    super::error::create_call_site_prototype => [CallSite, CallSitePrototype],

    super::string::create_intrinsics => [String, StringPrototype],

    super::string::create_iterator_prototype => [StringIteratorPrototype],

    super::regexp::create_intrinsics => [
        RegExp, RegExpPrototype, RegExpSpecies, RegExpExec, RegExpFlags, RegExpHasIndices, RegExpGlobal,
        RegExpIgnoreCase, RegExpMultiline, RegExpDotAll, RegExpUnicode, RegExpUnicodeSets, RegExpSticky,
    ],

    super::regexp::create_iterator_prototype => [RegExpStringIteratorPrototype],

    super::uri::create_intrinsics => [DecodeUri, DecodeUriComponent, EncodeUri, EncodeUriComponent, Escape, Unescape],

    super::array::create_intrinsics => [
        Array, ArrayPrototype, ArraySpecies, ArrayToString, ArrayValues, ArrayIteratorPrototype, ArrayIteratorNext,
    ],

    super::array_buffer::create_intrinsics => [
        ArrayBuffer, ArrayBufferPrototype, SharedArrayBuffer, SharedArrayBufferPrototype,
    ],

    super::typed_array::create_intrinsics => [
        TypedArrayLength,
        TypedArray, TypedArrayPrototype, Int8Array, Int8ArrayPrototype, Uint8Array, Uint8ArrayPrototype,
        Uint8ClampedArray, Uint8ClampedArrayPrototype, Int16Array, Int16ArrayPrototype, Uint16Array,
        Uint16ArrayPrototype, Int32Array, Int32ArrayPrototype, Uint32Array, Uint32ArrayPrototype, BigInt64Array,
        BigInt64ArrayPrototype, BigUint64Array, BigUint64ArrayPrototype, Float16Array, Float16ArrayPrototype,
        Float32Array, Float32ArrayPrototype, Float64Array, Float64ArrayPrototype,
    ],

    super::data_view::create_intrinsics => [DataView, DataViewPrototype],

    super::atomics::create_intrinsics => [Atomics],

    #[cfg(feature = "webassembly")]
    super::webassembly::create_intrinsics => [
        WebAssembly, WasmModule, WasmModulePrototype, WasmInstance, WasmInstancePrototype, WasmMemory,
        WasmMemoryPrototype, WasmTable, WasmTablePrototype, WasmGlobal, WasmGlobalPrototype, WasmTag, WasmTagPrototype,
        WasmException, WasmExceptionPrototype, WasmCompileError, WasmCompileErrorPrototype, WasmLinkError,
        WasmLinkErrorPrototype, WasmRuntimeError, WasmRuntimeErrorPrototype,
    ],

    super::iterator::create_intrinsics => [
        Iterator, IteratorPrototype, IteratorHelperPrototype, WrappedIteratorPrototype,
    ],

    super::map::create_intrinsics => [Map, MapPrototype, MapIteratorPrototype],

    super::set::create_intrinsics => [Set, SetPrototype, SetIteratorPrototype],

    super::weak::create_intrinsics => [
        WeakMap, WeakMapPrototype, WeakSet, WeakSetPrototype, WeakRef, WeakRefPrototype, FinalizationRegistry,
        FinalizationRegistryPrototype,
    ],

    super::disposable::create_intrinsics => [
        DisposableStack, DisposableStackPrototype, AsyncDisposableStack, AsyncDisposableStackPrototype,
    ],

    super::shadow_realm::create_intrinsics => [ShadowRealm, ShadowRealmPrototype],

    crate::module::create_abstract_module_source => [AbstractModuleSource, AbstractModuleSourcePrototype],

    super::promise::create_intrinsics => [Promise, PromisePrototype, PromiseResolve, PromiseSpecies, PromiseThen],

    super::generator::create_intrinsics => [GeneratorFunction, GeneratorFunctionPrototype, GeneratorPrototype, GeneratorNext],

    super::async_function::create_intrinsics => [AsyncFunction, AsyncFunctionPrototype],

    super::async_generator::create_intrinsics => [
        AsyncGeneratorFunction, AsyncGeneratorFunctionPrototype, AsyncGeneratorPrototype,
    ],

    super::async_iterator::create_intrinsics => [AsyncIteratorPrototype, AsyncFromSyncIteratorPrototype],

    #[cfg(feature = "intl")]
    super::intl::create_intrinsics => [Intl],

    #[cfg(feature = "intl")]
    super::intl::number_format::create_intrinsics => [NumberFormat, NumberFormatPrototype],

    #[cfg(feature = "intl")]
    super::intl::plural_rules::create_intrinsics => [PluralRules, PluralRulesPrototype],
    #[cfg(feature = "intl")]
    super::intl::locale::create_intrinsics => [Locale, LocalePrototype],
    #[cfg(feature = "intl")]
    super::intl::display_names::create_intrinsics => [DisplayNames, DisplayNamesPrototype],

    #[cfg(feature = "intl")]
    super::intl::collator::create_intrinsics => [Collator, CollatorPrototype],

    #[cfg(feature = "intl")]
    super::intl::list_format::create_intrinsics => [ListFormat, ListFormatPrototype],

    #[cfg(feature = "intl")]
    super::intl::relative_time_format::create_intrinsics => [RelativeTimeFormat, RelativeTimeFormatPrototype],

    #[cfg(feature = "intl")]
    super::intl::duration_format::create_intrinsics => [DurationFormat, DurationFormatPrototype],

    #[cfg(feature = "intl")]
    super::intl::segmenter::create_intrinsics => [
        Segmenter, SegmenterPrototype, SegmentsPrototype, SegmentIteratorPrototype,
    ],

    #[cfg(feature = "intl")]
    super::intl::date_time_format::create_intrinsics => [DateTimeFormat, DateTimeFormatPrototype],
}
