//! Base64 and hex as the specification has them. No crate does: decoding stops where the room ends, tells how much it
//! read, and keeps what came before an error.

use crate::Units;

/// The digits for 62 and 63.
#[derive(Clone, Copy)]
pub(super) struct Alphabet(pub [u8; 2]);

/// What to do with fewer than four digits at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LastChunk {
    Loose,
    Strict,
    StopBeforePartial,
}

#[derive(Default)]
pub(super) struct Decoded {
    pub bytes: Vec<u8>,
    /// How many code units those bytes came from.
    pub read: usize,
}

/// The message of a SyntaxError.
pub(super) type Fault = &'static str;

const BAD_CHARACTER: Fault = "Found a character that cannot be part of a valid base64 string.";
const LONE_DIGIT: Fault = "The base64 input terminates with a single character, excluding padding (=).";
const BAD_PADDING: Fault = "The base64 input has missing or misplaced padding (=).";
const STRAY_BITS: Fault = "The base64 input terminates with non-zero padding bits.";
const BAD_HEX: Fault = "Input string must contain hex characters in even length";

impl Alphabet {
    fn value(self, unit: u16) -> Option<u8> {
        match u8::try_from(unit).ok()? {
            digit @ b'A'..=b'Z' => Some(digit - b'A'),
            digit @ b'a'..=b'z' => Some(digit - b'a' + 26),
            digit @ b'0'..=b'9' => Some(digit - b'0' + 52),
            digit => self.0.iter().position(|&known| known == digit).map(|position| 62 + position as u8),
        }
    }

    pub fn encode(self, bytes: &[u8], pads: bool) -> Vec<u8> {
        let mut digits = *b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        digits[62..].copy_from_slice(&self.0);
        let mut text = Vec::with_capacity(bytes.len().div_ceil(3) * 4);
        for chunk in bytes.chunks(3) {
            let bits = chunk.iter().fold(0, |bits, &byte| bits << 8 | usize::from(byte)) << (24 - chunk.len() * 8);
            text.extend([18, 12, 6, 0].map(|shift| digits[bits >> shift & 63]));
        }
        let unpadded = (bytes.len() * 4).div_ceil(3);
        if pads {
            text[unpadded..].fill(b'=');
        } else {
            text.truncate(unpadded);
        }
        text
    }
}

pub(super) fn encode_hex(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(|digit| b"0123456789abcdef"[usize::from(digit)]).collect()
}

impl Decoded {
    /// <https://tc39.es/ecma262/#sec-fromhex>
    pub fn hex(&mut self, text: Units<'_>, room: usize) -> Result<(), Fault> {
        if !text.len().is_multiple_of(2) {
            return Err(BAD_HEX);
        }
        let digit = |index| char::from_u32(text.at(index).into()).and_then(|digit| digit.to_digit(16)).ok_or(BAD_HEX);
        while self.read < text.len() && self.bytes.len() < room {
            self.bytes.push((digit(self.read)? << 4 | digit(self.read + 1)?) as u8);
            self.read += 2;
        }
        Ok(())
    }

    /// <https://tc39.es/ecma262/#sec-frombase64>
    pub fn base64(&mut self, text: Units<'_>, room: usize, alphabet: Alphabet, last: LastChunk) -> Result<(), Fault> {
        let mut units = text.iter().enumerate().filter(|(_, unit)| !matches!(unit, 0x09 | 0x0A | 0x0C | 0x0D | 0x20));
        let (mut bits, mut digits) = (0u32, 0);
        let is_padded = loop {
            if self.bytes.len() == room {
                return Ok(());
            }
            let Some((index, unit)) = units.next() else { break false };
            if unit == u16::from(b'=') {
                break true;
            }
            bits = bits << 6 | u32::from(alphabet.value(unit).ok_or(BAD_CHARACTER)?);
            digits += 1;
            if digits - 1 > room - self.bytes.len() {
                return Ok(());
            } else if digits == 4 {
                self.bytes.extend_from_slice(&bits.to_be_bytes()[1..]);
                (self.read, bits, digits) = (index + 1, 0, 0);
            }
        };
        let mut padding = usize::from(is_padded);
        for (_, unit) in units {
            padding += 1;
            if unit != u16::from(b'=') {
                return Err(BAD_PADDING);
            }
        }
        let [_, bytes @ ..] = (bits << (24 - digits * 6)).to_be_bytes();
        match (digits, padding, last) {
            (0, 0, _) => {}
            (_, 0, LastChunk::StopBeforePartial) | (2, 1, LastChunk::StopBeforePartial) => return Ok(()),
            (1, ..) => return Err(LONE_DIGIT),
            (2, 2, LastChunk::Strict) | (3, 1, LastChunk::Strict) if bytes[digits - 1] != 0 => return Err(STRAY_BITS),
            (_, 0, LastChunk::Loose) | (2, 2, _) | (3, 1, _) => self.bytes.extend_from_slice(&bytes[..digits - 1]),
            _ => return Err(BAD_PADDING),
        }
        self.read = text.len();
        Ok(())
    }
}
