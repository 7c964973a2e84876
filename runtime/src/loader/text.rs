//! Reads source files as people save them: UTF-8, or UTF-16 with a byte-order mark. Nothing is guessed.
//!
//! Bytes that are not UTF-8 are accepted inside comments, where they can change no result.

use std::path::Path;

use super::{Problem, scanner};

/// The text of a file, without its byte-order mark.
pub(super) fn read(path: &Path) -> Result<String, Problem> {
    decode(&path.display().to_string(), read_bytes(path)?)
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, Problem> {
    let name = path.display();
    std::fs::read(path).map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => Problem::new("ENOENT", format!("Cannot read '{name}': there is no such file")),
        _ if path.is_dir() => Problem::new("EISDIR", format!("Cannot read '{name}': it is a folder, not a file")),
        std::io::ErrorKind::PermissionDenied => {
            Problem::new("EACCES", format!("Cannot read '{name}': permission denied"))
        }
        _ => Problem::new("EIO", format!("Cannot read '{name}': {error}")),
    })
}

/// `name` is for the message.
pub(super) fn decode(name: &str, mut bytes: Vec<u8>) -> Result<String, Problem> {
    let refuse = |what: String, likely: &str| {
        Problem::new(
            "ERR_ENCODING_INVALID_ENCODED_DATA",
            format!("Cannot read '{name}': {what}; it is probably {likely}"),
        )
        .help("save the file as UTF-8")
    };
    if bytes.len() > espalier_engine::JsString::MAX_LENGTH {
        return Err(Problem::new("ERR_FS_FILE_TOO_LARGE", format!("Cannot read '{name}': it is larger than 512 MB")));
    }
    let unit: fn([u8; 2]) -> u16 = match *bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=0x7F, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7F, ..] => {
            return Err(refuse("line 1 is not valid UTF-8 text".into(), "UTF-32"));
        }
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        [1..=0x7F, 0, ..] | [0, 1..=0x7F, ..] => {
            return Err(refuse("line 1 is not valid UTF-8 text".into(), "UTF-16 without a byte-order mark"));
        }
        _ => {
            if bytes.starts_with(b"\xEF\xBB\xBF") {
                bytes.drain(..3);
            }
            return String::from_utf8(bytes).or_else(|error| {
                let bytes = error.as_bytes();
                forgive_comments(bytes).map_err(|at| {
                    let (before, rest) = bytes.split_at(at);
                    let what = format!("line {} is not valid UTF-8 (byte 0x{:02X})", line_after(before), rest[0]);
                    refuse(what, likely_encoding(before, rest))
                })
            });
        }
    };
    let (pairs, odd_byte) = bytes[2..].as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let is_whole = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).all(|c| c.map(|c| text.push(c)).is_ok());
    if is_whole && odd_byte.is_empty() {
        Ok(text)
    } else {
        Err(refuse(format!("line {} is not valid UTF-16", line_after(text.as_bytes())), "damaged or cut short"))
    }
}

/// The text with U+FFFD for what is not UTF-8, or the position of the first such byte outside a comment.
fn forgive_comments(bytes: &[u8]) -> Result<String, usize> {
    let text = String::from_utf8_lossy(bytes).into_owned();
    let mut comments = scanner::comments(&text).into_iter().peekable();
    let mut in_bytes = 0;
    let mut in_text = 0;
    for chunk in bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()) {
        in_bytes += chunk.valid().len();
        in_text += chunk.valid().len();
        while comments.next_if(|comment| comment.end <= in_text).is_some() {}
        if !comments.peek().is_some_and(|comment| comment.contains(&in_text)) {
            return Err(in_bytes);
        }
        in_bytes += chunk.invalid().len();
        in_text += char::REPLACEMENT_CHARACTER.len_utf8();
    }
    Ok(text)
}

fn line_after(text: &[u8]) -> usize {
    let ends_line = |at: usize| text[at] == b'\n' || text[at] == b'\r' && text.get(at + 1) != Some(&b'\n');
    1 + (0..text.len()).filter(|&at| ends_line(at)).count()
}

/// `rest` starts with what is not UTF-8.
fn likely_encoding(before: &[u8], rest: &[u8]) -> &'static str {
    let sample = &rest[..rest.len().min(4096)];
    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let in_runs = sample.windows(2).filter(|pair| !pair[0].is_ascii() && !pair[1].is_ascii()).count();
    if before.contains(&0) || sample.contains(&0) {
        "not a text file"
    } else if str::from_utf8(before).is_ok_and(|text| !text.is_ascii()) {
        "UTF-8 mixed with another encoding, such as Windows-1252"
    } else if in_runs * 2 > high {
        "in a legacy encoding such as Shift JIS, GBK or Windows-1251"
    } else {
        "Windows-1252 or Latin-1"
    }
}
