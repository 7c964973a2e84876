//! Zstandard.

use zstd::zstd_safe::zstd_sys::ZSTD_EndDirective;
use zstd::zstd_safe::{CCtx, CParameter, DCtx, DParameter, ErrorCode, InBuffer, OutBuffer, Strategy, get_error_name};

use super::codec::{Codec, Fault, Input, Progress, Settings};

const FLUSH: u32 = 1;
const END: u32 = 2;
/// The key for the size that the input is promised to have, which `codec.js` shares. zstd has none.
const PLEDGED_SIZE: u32 = 1000;
const STRATEGY: u32 = 107;
const DECODER_WINDOW_LOG_MAX: u32 = 100;

const FRAME_MAGIC: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];
/// The low four bits of the first byte are free.
const SKIPPABLE_MAGIC: [u8; 4] = [0x50, 0x2a, 0x4d, 0x18];

/// Its code is left to `codec.js`, which has the names.
fn fault(code: ErrorCode) -> Fault {
    Fault::new(get_error_name(code), code.wrapping_neg() as i32, "")
}

fn strategy(number: u32) -> Option<Strategy> {
    use Strategy::*;
    let all = [
        ZSTD_fast,
        ZSTD_dfast,
        ZSTD_greedy,
        ZSTD_lazy,
        ZSTD_lazy2,
        ZSTD_btlazy2,
        ZSTD_btopt,
        ZSTD_btultra,
        ZSTD_btultra2,
    ];
    all.get(number.checked_sub(1)? as usize).copied()
}

fn parameter(key: u32, value: i64) -> Option<CParameter> {
    let number = value as u32;
    Some(match key {
        100 => CParameter::CompressionLevel(value as i32),
        101 => CParameter::WindowLog(number),
        102 => CParameter::HashLog(number),
        103 => CParameter::ChainLog(number),
        104 => CParameter::SearchLog(number),
        105 => CParameter::MinMatch(number),
        106 => CParameter::TargetLength(number),
        STRATEGY => CParameter::Strategy(strategy(number)?),
        160 => CParameter::EnableLongDistanceMatching(number == 1),
        161 => CParameter::LdmHashLog(number),
        162 => CParameter::LdmMinMatch(number),
        163 => CParameter::LdmBucketSizeLog(number),
        164 => CParameter::LdmHashRateLog(number),
        200 => CParameter::ContentSizeFlag(number != 0),
        201 => CParameter::ChecksumFlag(number != 0),
        202 => CParameter::DictIdFlag(number != 0),
        400 => CParameter::NbWorkers(number),
        401 => CParameter::JobSize(number),
        402 => CParameter::OverlapSizeLog(number),
        _ => return None,
    })
}

pub(super) struct Compressor {
    state: CCtx<'static>,
    pledged_size: Option<u64>,
    has_begun: bool,
    has_ended: bool,
}

impl Compressor {
    pub fn open(settings: &Settings) -> Option<Box<dyn Codec>> {
        let mut state = CCtx::try_create()?;
        for &(key, value) in &settings.parameters {
            // The default strategy has no name, and needs no setting.
            if key != PLEDGED_SIZE && (key, value) != (STRATEGY, 0) {
                state.set_parameter(parameter(key, value)?).ok()?;
            }
        }
        state.load_dictionary(&settings.dictionary).ok()?;
        let pledged_size = settings.get(PLEDGED_SIZE).map(|size| size as u64);
        Some(Box::new(Self { state, pledged_size, has_begun: false, has_ended: false }))
    }
}

impl Codec for Compressor {
    fn step(&mut self, input: Input<'_>, output: &mut [u8]) -> Result<Progress, Fault> {
        // zstd would start an empty frame after the one that has ended.
        if self.has_ended && input.bytes.is_empty() {
            return Ok(Progress::default());
        }
        let mut source = InBuffer::around(input.bytes);
        let mut target = OutBuffer::around(output);
        if !std::mem::replace(&mut self.has_begun, true) {
            let known_size = (input.flush == END).then_some((input.bytes.len() + input.unseen) as u64);
            self.state.set_pledged_src_size(self.pledged_size.or(known_size)).map_err(fault)?;
            // Told to end at its first step, zstd would take the input's size in place of the pledged one.
            let nothing = &mut InBuffer::around(&[]);
            self.state.compress_stream2(&mut target, nothing, ZSTD_EndDirective::ZSTD_e_continue).map_err(fault)?;
        }
        let directive = match input.flush_now() {
            FLUSH => ZSTD_EndDirective::ZSTD_e_flush,
            END => ZSTD_EndDirective::ZSTD_e_end,
            _ => ZSTD_EndDirective::ZSTD_e_continue,
        };
        let left = self.state.compress_stream2(&mut target, &mut source, directive).map_err(fault)?;
        self.has_ended = input.flush_now() == END && left == 0;
        Ok(Progress { read: source.pos(), written: target.pos() })
    }

    fn footprint(&self) -> usize {
        self.state.sizeof()
    }
}

pub(super) struct Decompressor {
    state: DCtx<'static>,
    is_single: bool,
    /// Whether a frame has ended, and no other has begun.
    has_ended: bool,
}

impl Decompressor {
    pub fn open(settings: &Settings) -> Option<Box<dyn Codec>> {
        let mut state = DCtx::try_create()?;
        for &(key, value) in &settings.parameters {
            (key == DECODER_WINDOW_LOG_MAX).then_some(())?;
            state.set_parameter(DParameter::WindowLogMax(value as u32)).ok()?;
        }
        state.load_dictionary(&settings.dictionary).ok()?;
        Some(Box::new(Self { state, is_single: settings.is_single, has_ended: false }))
    }
}

/// Whether `bytes` could be the start of a frame, as far as they go.
fn starts_frame(bytes: &[u8]) -> bool {
    let Some((&first, rest)) = bytes.split_first() else { return false };
    let follows = |magic: [u8; 4]| rest.iter().zip(&magic[1..]).all(|(byte, expected)| byte == expected);
    (first == FRAME_MAGIC[0] && follows(FRAME_MAGIC))
        || (first & 0xf0 == SKIPPABLE_MAGIC[0] && follows(SKIPPABLE_MAGIC))
}

impl Codec for Decompressor {
    fn step(&mut self, input: Input<'_>, output: &mut [u8]) -> Result<Progress, Fault> {
        let capacity = output.len();
        let mut source = InBuffer::around(input.bytes);
        let mut target = OutBuffer::around(output);
        while !self.has_ended || (!self.is_single && starts_frame(&input.bytes[source.pos()..])) {
            self.has_ended = self.state.decompress_stream(&mut target, &mut source).map_err(fault)? == 0;
            if target.pos() == capacity {
                break;
            }
            if !self.has_ended && source.pos() == input.bytes.len() {
                if input.flush_now() == END {
                    return Err(Fault::truncated());
                }
                break;
            }
        }
        Ok(Progress { read: source.pos(), written: target.pos() })
    }

    fn footprint(&self) -> usize {
        self.state.sizeof()
    }
}
