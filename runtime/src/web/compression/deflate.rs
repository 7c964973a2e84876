//! Deflate, bare or in a zlib or gzip wrapper.

use zlib_rs::{
    Deflate, DeflateConfig, DeflateError, DeflateFlush, Inflate, InflateError, InflateFlush, Status, Strategy,
};

use super::codec::{Codec, Fault, Input, Progress, Settings};

// The keys of the parameters, which `codec.js` shares.
const WINDOW_BITS: u32 = 0;
const LEVEL: u32 = 1;
const MEMORY_LEVEL: u32 = 2;
const STRATEGY: u32 = 3;

const FINISH: u32 = 4;
const GZIP_FIRST_BYTE: u8 = 0x1f;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapper {
    None,
    Zlib,
    Gzip,
    /// zlib or gzip, as the first byte tells.
    Either,
}

pub(super) struct Compressor {
    state: Deflate,
    footprint: usize,
}

impl Compressor {
    pub fn open(wrapper: Wrapper, settings: &Settings) -> Option<Box<dyn Codec>> {
        // zlib-rs panics on a value that is out of range.
        let number = |key, default, least, most| settings.get(key).unwrap_or(default).clamp(least, most) as i32;
        let bits = number(WINDOW_BITS, 15, 9, 15);
        let mem_level = number(MEMORY_LEVEL, 8, 1, 9);
        let mut state = Deflate::new_with_config(DeflateConfig {
            level: number(LEVEL, -1, -1, 9),
            window_bits: match wrapper {
                Wrapper::None => -bits,
                Wrapper::Gzip => bits + 16,
                Wrapper::Zlib | Wrapper::Either => bits,
            },
            mem_level,
            strategy: Strategy::try_from(number(STRATEGY, 0, 0, 4)).ok()?,
            ..DeflateConfig::default()
        });
        // The gzip format has no way to name a dictionary.
        if wrapper != Wrapper::Gzip && !settings.dictionary.is_empty() {
            state.set_dictionary(&settings.dictionary).ok()?;
        }
        Some(Box::new(Self { state, footprint: (4 << bits) + (512 << mem_level) }))
    }
}

impl Codec for Compressor {
    fn step(&mut self, input: Input<'_>, output: &mut [u8]) -> Result<Progress, Fault> {
        let flush = match input.flush_now() {
            1 => DeflateFlush::PartialFlush,
            2 => DeflateFlush::SyncFlush,
            3 => DeflateFlush::FullFlush,
            FINISH => DeflateFlush::Finish,
            5 => DeflateFlush::Block,
            _ => DeflateFlush::NoFlush,
        };
        let read_before = self.state.total_in();
        let written_before = self.state.total_out();
        match self.state.compress(input.bytes, output, flush) {
            Ok(_) => Ok(Progress {
                read: (self.state.total_in() - read_before) as usize,
                written: (self.state.total_out() - written_before) as usize,
            }),
            Err(DeflateError::MemError) => Err(Fault::new("insufficient memory", -4, "Z_MEM_ERROR")),
            Err(_) => Err(Fault::new("stream error", -2, "Z_STREAM_ERROR")),
        }
    }

    fn footprint(&self) -> usize {
        self.footprint
    }

    fn set_level(&mut self, level: i32) {
        // It refuses only while output waits, and the stream has just been flushed.
        _ = self.state.set_level(level.clamp(-1, 9));
    }
}

pub(super) struct Decompressor {
    state: Inflate,
    wrapper: Wrapper,
    window_bits: u8,
    dictionary: Vec<u8>,
    is_single: bool,
    has_ended: bool,
}

fn inflater(wrapper: Wrapper, bits: u8) -> Inflate {
    match wrapper {
        Wrapper::None => Inflate::new(false, bits.max(8)),
        Wrapper::Zlib => Inflate::new(true, bits),
        Wrapper::Gzip => Inflate::new(true, bits + 16),
        Wrapper::Either => Inflate::new(true, bits + 32),
    }
}

impl Decompressor {
    pub fn open(wrapper: Wrapper, settings: &Settings) -> Option<Box<dyn Codec>> {
        // With 0, the header gives the size.
        let window_bits = match settings.get(WINDOW_BITS) {
            Some(bits @ 8..=15) => bits as u8,
            _ => 15,
        };
        let mut state = inflater(wrapper, window_bits);
        let dictionary = settings.dictionary.clone();
        if wrapper == Wrapper::None && !dictionary.is_empty() {
            state.set_dictionary(&dictionary).ok()?;
        }
        Some(Box::new(Self {
            state,
            wrapper,
            window_bits,
            dictionary,
            is_single: settings.is_single,
            has_ended: false,
        }))
    }

    /// Whether `rest`, which follows the end of a member, starts another. Zeros there are padding.
    fn is_another_member(&self, rest: &[u8]) -> bool {
        self.wrapper == Wrapper::Gzip && !self.is_single && rest.first().is_some_and(|&byte| byte != 0)
    }

    fn supply_dictionary(&mut self) -> Result<(), Fault> {
        if self.dictionary.is_empty() {
            return Err(Fault::new("Missing dictionary", 2, "Z_NEED_DICT"));
        }
        let outcome = self.state.set_dictionary(&self.dictionary);
        outcome.map(drop).map_err(|_| Fault::new("Bad dictionary", 2, "Z_NEED_DICT"))
    }
}

impl Codec for Decompressor {
    fn step(&mut self, input: Input<'_>, output: &mut [u8]) -> Result<Progress, Fault> {
        if self.wrapper == Wrapper::Either
            && let Some(&first) = input.bytes.first()
        {
            self.wrapper = if first == GZIP_FIRST_BYTE { Wrapper::Gzip } else { Wrapper::Zlib };
        }
        let mut progress = Progress::default();
        loop {
            let rest = &input.bytes[progress.read..];
            if self.has_ended {
                if !self.is_another_member(rest) {
                    return Ok(progress);
                }
                self.state = inflater(self.wrapper, self.window_bits);
                self.has_ended = false;
            }
            let read_before = self.state.total_in();
            let written_before = self.state.total_out();
            let status = self.state.decompress(rest, &mut output[progress.written..], InflateFlush::NoFlush);
            progress.read += (self.state.total_in() - read_before) as usize;
            progress.written += (self.state.total_out() - written_before) as usize;
            match status {
                Ok(Status::StreamEnd) => self.has_ended = true,
                Ok(_) if input.flush_now() == FINISH && progress.written < output.len() => {
                    return Err(Fault::truncated());
                }
                Ok(_) => return Ok(progress),
                Err(InflateError::NeedDict { .. }) => self.supply_dictionary()?,
                Err(error) => {
                    let message = self.state.error_message().unwrap_or(error.as_str());
                    return Err(Fault::new(message, -3, "Z_DATA_ERROR"));
                }
            }
        }
    }

    fn footprint(&self) -> usize {
        (48 << 10) + self.dictionary.len()
    }
}
