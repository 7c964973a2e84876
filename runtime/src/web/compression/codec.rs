//! What the compressors and decompressors have in common: each works in steps of bounded input and output.

/// zlib's number for input that stops too early, which Node gives for the other formats too.
const BUF_ERROR: i32 = -5;

/// Why a step has failed, as Node words it.
pub(super) struct Fault {
    pub message: String,
    pub errno: i32,
    pub code: String,
}

impl Fault {
    pub fn new(message: &str, errno: i32, code: &str) -> Self {
        Self { message: message.into(), errno, code: code.into() }
    }

    pub fn truncated() -> Self {
        Self::new("unexpected end of file", BUF_ERROR, "Z_BUF_ERROR")
    }
}

/// The start of the input that waits.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub bytes: &'a [u8],
    /// How many bytes come after these.
    pub unseen: usize,
    /// What to do when all of it is taken, by the format's own number.
    pub flush: u32,
}

impl Input<'_> {
    /// What to do in this step. In each format, 0 is to go on.
    pub fn flush_now(self) -> u32 {
        if self.unseen == 0 { self.flush } else { 0 }
    }
}

#[derive(Default)]
pub(super) struct Progress {
    pub read: usize,
    pub written: usize,
}

pub(super) trait Codec: Send {
    /// Works until the input is taken or `output` is full. If neither is so, the compressed data has ended.
    fn step(&mut self, input: Input<'_>, output: &mut [u8]) -> Result<Progress, Fault>;

    /// Roughly how much memory it holds.
    fn footprint(&self) -> usize;

    /// Changes the level from here on, in a format that can.
    fn set_level(&mut self, _level: i32) {}
}

/// What a codec is made from.
pub(super) struct Settings {
    /// Each by the number that the format has for it.
    pub parameters: Vec<(u32, i64)>,
    pub dictionary: Vec<u8>,
    /// Whether a decompressor stops after one gzip member or zstd frame.
    pub is_single: bool,
}

impl Settings {
    pub fn get(&self, key: u32) -> Option<i64> {
        self.parameters.iter().find(|parameter| parameter.0 == key).map(|parameter| parameter.1)
    }
}
