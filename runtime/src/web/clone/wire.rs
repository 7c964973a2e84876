//! The marks and numbers of V8's format for values, which lets data pass between Node and us.

/// The version that is written.
pub(super) const VERSION: u32 = 15;
/// The oldest that is read.
pub(super) const OLDEST_VERSION: u32 = 13;
/// The first in which a view has flags.
pub(super) const VIEW_FLAGS_VERSION: u32 = 14;

pub(super) mod tag {
    pub const VERSION: u8 = 0xFF;
    pub const PADDING: u8 = 0;
    pub const OBJECT_COUNT: u8 = b'?';
    pub const HOLE: u8 = b'-';
    pub const UNDEFINED: u8 = b'_';
    pub const NULL: u8 = b'0';
    pub const TRUE: u8 = b'T';
    pub const FALSE: u8 = b'F';
    pub const INT32: u8 = b'I';
    pub const UINT32: u8 = b'U';
    pub const DOUBLE: u8 = b'N';
    pub const BIGINT: u8 = b'Z';
    pub const UTF8: u8 = b'S';
    pub const LATIN1: u8 = b'"';
    pub const UTF16: u8 = b'c';
    pub const REFERENCE: u8 = b'^';
    pub const OBJECT: u8 = b'o';
    pub const OBJECT_END: u8 = b'{';
    pub const SPARSE_ARRAY: u8 = b'a';
    pub const SPARSE_ARRAY_END: u8 = b'@';
    pub const DENSE_ARRAY: u8 = b'A';
    pub const DENSE_ARRAY_END: u8 = b'$';
    pub const DATE: u8 = b'D';
    pub const BOXED_TRUE: u8 = b'y';
    pub const BOXED_FALSE: u8 = b'x';
    pub const BOXED_NUMBER: u8 = b'n';
    pub const BOXED_BIGINT: u8 = b'z';
    pub const BOXED_STRING: u8 = b's';
    pub const REGEXP: u8 = b'R';
    pub const MAP: u8 = b';';
    pub const MAP_END: u8 = b':';
    pub const SET: u8 = b'\'';
    pub const SET_END: u8 = b',';
    pub const BUFFER: u8 = b'B';
    pub const RESIZABLE_BUFFER: u8 = b'~';
    pub const BUFFER_APART: u8 = b't';
    pub const SHARED_BUFFER: u8 = b'u';
    pub const VIEW: u8 = b'V';
    pub const HOST: u8 = b'\\';
    pub const ERROR: u8 = b'r';
    /// Ours alone: a string that stays on its thread, by number.
    pub const STRING_APART: u8 = b'k';
}

/// The marks inside an error.
pub(super) mod error_tag {
    pub const MESSAGE: u8 = b'm';
    pub const STACK: u8 = b's';
    pub const CAUSE: u8 = b'c';
    pub const END: u8 = b'.';
}

pub(super) const ERROR_CLASSES: [(u8, &str); 6] = [
    (b'E', "EvalError"),
    (b'R', "RangeError"),
    (b'F', "ReferenceError"),
    (b'S', "SyntaxError"),
    (b'T', "TypeError"),
    (b'U', "URIError"),
];

/// The mark of each kind of view, its name, and the size of its elements.
pub(super) const VIEW_KINDS: [(u8, &str, usize); 13] = [
    (b'b', "Int8Array", 1),
    (b'B', "Uint8Array", 1),
    (b'C', "Uint8ClampedArray", 1),
    (b'w', "Int16Array", 2),
    (b'W', "Uint16Array", 2),
    (b'd', "Int32Array", 4),
    (b'D', "Uint32Array", 4),
    (b'h', "Float16Array", 2),
    (b'f', "Float32Array", 4),
    (b'F', "Float64Array", 8),
    (b'q', "BigInt64Array", 8),
    (b'Q', "BigUint64Array", 8),
    (b'?', "DataView", 1),
];

pub(super) const VIEW_TRACKS_LENGTH: u64 = 1;
pub(super) const VIEW_IS_OF_RESIZABLE: u64 = 2;

pub(super) const REGEXP_FLAGS: [(char, u64); 8] =
    [('g', 1), ('i', 2), ('m', 4), ('y', 8), ('u', 16), ('s', 32), ('d', 128), ('v', 256)];
