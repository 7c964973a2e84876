//! Brotli.

use brotli::enc::StandardAlloc;
use brotli::enc::encode::{BrotliEncoderOperation, BrotliEncoderParameter, BrotliEncoderStateStruct};
use brotli::{BrotliDecompressStream, BrotliResult, BrotliState};

use super::codec::{Codec, Fault, Input, Progress, Settings};

const FLUSH: u32 = 1;
const FINISH: u32 = 2;
const DECODER_LARGE_WINDOW: u32 = 1;

pub(super) struct Compressor(BrotliEncoderStateStruct<StandardAlloc>);

impl Compressor {
    pub fn open(settings: &Settings) -> Option<Box<dyn Codec>> {
        let mut state = BrotliEncoderStateStruct::new(StandardAlloc::default());
        for &(key, value) in &settings.parameters {
            let (parameter, most) = match key {
                0 => (BrotliEncoderParameter::BROTLI_PARAM_MODE, 2),
                1 => (BrotliEncoderParameter::BROTLI_PARAM_QUALITY, 11),
                2 => (BrotliEncoderParameter::BROTLI_PARAM_LGWIN, 30),
                3 => (BrotliEncoderParameter::BROTLI_PARAM_LGBLOCK, 24),
                4 => (BrotliEncoderParameter::BROTLI_PARAM_DISABLE_LITERAL_CONTEXT_MODELING, 2),
                5 => (BrotliEncoderParameter::BROTLI_PARAM_SIZE_HINT, 1 << 30),
                6 => (BrotliEncoderParameter::BROTLI_PARAM_LARGE_WINDOW, 1),
                _ => return None,
            };
            state.set_parameter(parameter, (value as u32).min(most)).then_some(())?;
        }
        if !settings.dictionary.is_empty() {
            state.set_custom_dictionary(settings.dictionary.len(), &settings.dictionary);
        }
        Some(Box::new(Self(state)))
    }
}

impl Codec for Compressor {
    fn step(&mut self, input: Input<'_>, output: &mut [u8]) -> Result<Progress, Fault> {
        let operation = match input.flush_now() {
            0 => BrotliEncoderOperation::BROTLI_OPERATION_PROCESS,
            FLUSH => BrotliEncoderOperation::BROTLI_OPERATION_FLUSH,
            FINISH => BrotliEncoderOperation::BROTLI_OPERATION_FINISH,
            _ => BrotliEncoderOperation::BROTLI_OPERATION_EMIT_METADATA,
        };
        let mut progress = Progress::default();
        let is_sound = self.0.compress_stream(
            operation,
            &mut input.bytes.len(),
            input.bytes,
            &mut progress.read,
            &mut output.len(),
            output,
            &mut progress.written,
            &mut None,
            &mut |_, _, _, _| (),
        );
        if is_sound { Ok(progress) } else { Err(Fault::new("Compression failed", -1, "ERR_BROTLI_COMPRESSION_FAILED")) }
    }

    fn footprint(&self) -> usize {
        // Its tables grow with the window that is in use.
        (64 << 10) + 4 * self.0.ringbuffer_.cur_size_ as usize + self.0.storage_size_
    }
}

pub(super) struct Decompressor {
    state: BrotliState<StandardAlloc, StandardAlloc, StandardAlloc>,
    has_ended: bool,
}

impl Decompressor {
    pub fn open(settings: &Settings) -> Option<Box<dyn Codec>> {
        if settings.parameters.iter().any(|parameter| parameter.0 > DECODER_LARGE_WINDOW) {
            return None;
        }
        let allocator = StandardAlloc::default();
        let mut state = BrotliState::new_strict(allocator, allocator, allocator);
        state.large_window = settings.get(DECODER_LARGE_WINDOW).is_some_and(|value| value != 0);
        if !settings.dictionary.is_empty() {
            state.attach_dictionary(settings.dictionary.clone().into()).then_some(())?;
        }
        Some(Box::new(Self { state, has_ended: false }))
    }
}

impl Codec for Decompressor {
    fn step(&mut self, input: Input<'_>, output: &mut [u8]) -> Result<Progress, Fault> {
        let mut progress = Progress::default();
        if self.has_ended {
            return Ok(progress);
        }
        let result = BrotliDecompressStream(
            &mut input.bytes.len(),
            &mut progress.read,
            input.bytes,
            &mut output.len(),
            &mut progress.written,
            output,
            &mut 0,
            &mut self.state,
        );
        match result {
            BrotliResult::ResultSuccess => self.has_ended = true,
            BrotliResult::NeedsMoreInput if input.flush_now() == FINISH && progress.written < output.len() => {
                return Err(Fault::truncated());
            }
            BrotliResult::NeedsMoreInput | BrotliResult::NeedsMoreOutput => {}
            BrotliResult::ResultFailure => {
                let code = format!("{:?}", self.state.error_code).replace("BROTLI_DECODER", "ERR_");
                return Err(Fault::new("Decompression failed", self.state.error_code as i32, &code));
            }
        }
        Ok(progress)
    }

    fn footprint(&self) -> usize {
        (64 << 10) + self.state.ringbuffer_size.max(0) as usize
    }
}
