//! The head of an HTTP/1 message: its first line, its fields, and what they say about its body and its connection.
//!
//! `httparse` reads the fields. The first line is read here, since that crate knows only the versions 1.0 and 1.1.

use std::ops::Range;

/// In the order of `methods` in `_http_common`, by which a parser's callback numbers them.
#[rustfmt::skip]
pub(super) const METHODS: &[&str] = &[
    "DELETE", "GET", "HEAD", "POST", "PUT", "CONNECT", "OPTIONS", "TRACE", "COPY", "LOCK", "MKCOL", "MOVE", "PROPFIND",
    "PROPPATCH", "SEARCH", "UNLOCK", "BIND", "REBIND", "UNBIND", "ACL", "REPORT", "MKACTIVITY", "CHECKOUT", "MERGE",
    "M-SEARCH", "NOTIFY", "SUBSCRIBE", "UNSUBSCRIBE", "PATCH", "PURGE", "MKCALENDAR", "LINK", "UNLINK", "SOURCE", "QUERY",
];

/// What is wrong with a message: its code without `HPE_`, and the reason.
#[derive(Clone, Copy)]
pub(super) struct Fault(pub &'static str, pub &'static str);

pub(super) const BAD_METHOD: Fault = Fault("INVALID_METHOD", "Invalid method encountered");
pub(super) const BAD_PROTOCOL: Fault = Fault("INVALID_CONSTANT", "Expected HTTP/, RTSP/ or ICE/");
const BAD_VERSION: Fault = Fault("INVALID_VERSION", "Invalid HTTP version");
const BAD_CODING: Fault = Fault("INVALID_TRANSFER_ENCODING", "Invalid `Transfer-Encoding` header value");

/// The rules that a parser waives. The bits are those of `HTTPParser.kLenient…`.
#[derive(Clone, Copy, Default)]
pub(super) struct Leniency(pub u32);

#[derive(Clone, Copy)]
pub(super) enum Waiver {
    FoldedFields = 1,
    LengthBesideChunks = 2,
    MessageAfterClose = 4,
    AnyCoding = 8,
    AnyVersion = 16,
    DataAfterClose = 32,
    NoBreakAfterChunk = 128,
    BareLineFeed = 256,
    SpaceAfterChunkSize = 512,
    ControlsInValues = 1024 | 1,
}

impl Leniency {
    pub fn has(self, waiver: Waiver) -> bool {
        self.0 & waiver as u32 != 0
    }
}

/// The ranges are in the text of the head.
#[derive(Clone, Default)]
pub(super) struct Head {
    pub version: (u8, u8),
    /// An index in [`METHODS`], for a request.
    pub method: Option<usize>,
    pub status: u16,
    /// A request's target, or a response's reason.
    pub words: Range<usize>,
    pub length: Option<u64>,
    pub has_coding: bool,
    pub is_chunked: bool,
    pub has_host: bool,
    pub has_expect: bool,
    says_close: bool,
    says_keep_alive: bool,
    says_upgrade: bool,
    names_protocol: bool,
}

pub(super) type Field = (Range<usize>, Range<usize>);

pub(super) fn is_token(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(byte, b'!' | b'#'..=b'\'' | b'*' | b'+' | b'-' | b'.' | b'^'..=b'`' | b'|' | b'~')
}

pub(super) fn is_control(byte: u8) -> bool {
    byte.is_ascii_control() && byte != b'\t'
}

/// Where the start of a request first differs from every method and its space, if it does.
pub(super) fn method_mismatch(start: &[u8]) -> Option<usize> {
    let mut furthest = 0;
    for method in METHODS.iter().chain(&["PRI"]) {
        let shared = method.bytes().chain([b' ']).zip(start).take_while(|(own, given)| own == *given).count();
        if shared == start.len() || shared > method.len() {
            return None;
        }
        furthest = furthest.max(shared);
    }
    Some(furthest)
}

fn read_version(text: &[u8], leniency: Leniency) -> Result<(u8, u8), Fault> {
    let &[major @ b'0'..=b'9', b'.', minor @ b'0'..=b'9'] = text.strip_prefix(b"HTTP/").ok_or(BAD_PROTOCOL)? else {
        return Err(BAD_VERSION);
    };
    let version = (major - b'0', minor - b'0');
    let is_known = matches!(version, (0, 9) | (1, 0 | 1) | (2, 0));
    if is_known || leniency.has(Waiver::AnyVersion) { Ok(version) } else { Err(BAD_VERSION) }
}

/// The word at `start`, and where the next one begins.
fn word_at(line: &[u8], start: usize) -> (Range<usize>, usize) {
    let end = memchr::memchr(b' ', &line[start..]).map_or(line.len(), |length| start + length);
    (start..end, end + line[end..].iter().take_while(|&&byte| byte == b' ').count())
}

fn list_items(value: &[u8]) -> impl Iterator<Item = &[u8]> {
    value.split(|&byte| byte == b',').map(<[u8]>::trim_ascii)
}

impl Head {
    pub fn of_request_line(line: &[u8], leniency: Leniency) -> Result<Self, Fault> {
        let (name, after_name) = word_at(line, 0);
        let name = &line[name];
        if name == b"PRI" {
            return Err(Fault("PAUSED_H2_UPGRADE", "Pause on PRI/Upgrade"));
        }
        let method = METHODS.iter().position(|method| method.as_bytes() == name).ok_or(BAD_METHOD)?;
        let (words, after_target) = word_at(line, after_name);
        let target = &line[words.clone()];
        if !target.iter().all(u8::is_ascii_graphic) {
            return Err(Fault("INVALID_URL", "Invalid char in url path"));
        }
        let scheme = target.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let is_absolute = scheme > 0 && target[scheme..].starts_with(b"://");
        let is_authority = name == b"CONNECT" && !target.is_empty();
        if !(matches!(target.first(), Some(b'/' | b'*')) || is_absolute || is_authority) {
            return Err(Fault("INVALID_URL", "Invalid characters in url"));
        }
        let version = if words.end == line.len() { (0, 9) } else { read_version(&line[after_target..], leniency)? };
        Ok(Self { version, method: Some(method), words, ..Self::default() })
    }

    pub fn of_status_line(line: &[u8], leniency: Leniency) -> Result<Self, Fault> {
        let (protocol, after_protocol) = word_at(line, 0);
        let version = read_version(&line[protocol], leniency)?;
        let (digits, _) = word_at(line, after_protocol);
        if digits.len() != 3 || !line[digits.clone()].iter().all(u8::is_ascii_digit) {
            return Err(Fault("INVALID_STATUS", "Invalid status code"));
        }
        let words = line.len().min(digits.end + 1)..line.len();
        let status = line[digits].iter().fold(0, |status, digit| status * 10 + u16::from(digit - b'0'));
        Ok(Self { version, status, words, ..Self::default() })
    }

    /// Takes in what a field says, if it is one that the parser or the server acts on.
    pub fn note(&mut self, name: &[u8], value: &[u8], leniency: Leniency) -> Result<(), Fault> {
        let is = |known: &str| name.eq_ignore_ascii_case(known.as_bytes());
        if is("host") {
            self.has_host = true;
        } else if is("connection") || is("proxy-connection") {
            for item in list_items(value) {
                self.says_close |= item.eq_ignore_ascii_case(b"close");
                self.says_keep_alive |= item.eq_ignore_ascii_case(b"keep-alive");
                self.says_upgrade |= item.eq_ignore_ascii_case(b"upgrade");
            }
        } else if is("content-length") {
            return self.note_length(value, leniency);
        } else if is("transfer-encoding") {
            return self.note_codings(value, leniency);
        } else if is("upgrade") {
            self.names_protocol |= !value.is_empty();
        } else if is("expect") {
            self.has_expect = true;
        }
        Ok(())
    }

    fn note_length(&mut self, value: &[u8], leniency: Leniency) -> Result<(), Fault> {
        let invalid = |reason| Fault("INVALID_CONTENT_LENGTH", reason);
        if self.has_coding && !leniency.has(Waiver::LengthBesideChunks) {
            return Err(invalid("Content-Length can't be present with Transfer-Encoding"));
        } else if value.is_empty() {
            return Err(invalid("Empty Content-Length"));
        } else if self.length.is_some() {
            return Err(Fault("UNEXPECTED_CONTENT_LENGTH", "Duplicate Content-Length"));
        } else if !value.iter().all(u8::is_ascii_digit) {
            return Err(invalid("Invalid character in Content-Length"));
        }
        let length = str::from_utf8(value).ok().and_then(|digits| digits.parse().ok());
        self.length = Some(length.ok_or(invalid("Content-Length overflow"))?);
        Ok(())
    }

    fn note_codings(&mut self, value: &[u8], leniency: Leniency) -> Result<(), Fault> {
        if self.length.is_some() && !leniency.has(Waiver::LengthBesideChunks) {
            return Err(Fault(BAD_CODING.0, "Transfer-Encoding can't be present with Content-Length"));
        } else if value.is_empty() {
            return Err(Fault(BAD_CODING.0, "Empty Transfer-Encoding"));
        }
        self.has_coding = true;
        for coding in list_items(value) {
            if self.is_chunked && self.method.is_some() && !leniency.has(Waiver::AnyCoding) {
                return Err(BAD_CODING);
            }
            self.is_chunked = coding.eq_ignore_ascii_case(b"chunked");
        }
        Ok(())
    }

    pub fn is_connect(&self) -> bool {
        self.method.is_some_and(|method| METHODS[method] == "CONNECT")
    }

    /// Whether another protocol follows the message.
    pub fn is_upgrade(&self) -> bool {
        self.is_connect() || (self.says_upgrade && self.names_protocol && (self.method.is_some() || self.status == 101))
    }

    pub fn forbids_body(&self) -> bool {
        matches!(self.status, 100..200 | 204 | 304) || self.is_connect()
    }

    /// Whether only the end of the connection ends the body.
    pub fn lasts_until_close(&self) -> bool {
        let is_delimited = self.is_chunked || (self.length.is_some() && !self.has_coding);
        self.method.is_none() && !self.forbids_body() && !is_delimited
    }

    pub fn allows_reuse(&self) -> bool {
        !self.says_close && (self.says_keep_alive || (self.version.0 > 0 && self.version.1 > 0))
    }
}

/// Finds the `count` fields that begin at `start`, and are followed by an empty line.
pub(super) fn read_fields(text: &[u8], start: usize, count: usize, leniency: Leniency) -> Result<Vec<Field>, Fault> {
    // `httparse` refuses control characters, so it is shown a copy without those that are allowed.
    let masked: Option<Vec<u8>> = leniency.has(Waiver::ControlsInValues).then(|| {
        text.iter().map(|&byte| if is_control(byte) && !b"\0\r\n".contains(&byte) { b'?' } else { byte }).collect()
    });
    let shown = masked.as_deref().unwrap_or(text);
    let range_of = |part: &[u8]| match part.as_ptr().addr().wrapping_sub(shown.as_ptr().addr()) {
        _ if part.is_empty() => 0..0,
        offset => offset..offset + part.len(),
    };
    let mut room = vec![httparse::EMPTY_HEADER; count];
    match httparse::parse_headers(&shown[start..], &mut room) {
        Ok(httparse::Status::Complete((_, fields))) => {
            Ok(fields.iter().map(|field| (range_of(field.name.as_bytes()), range_of(field.value))).collect())
        }
        Err(httparse::Error::HeaderValue) => Err(Fault("INVALID_HEADER_TOKEN", "Invalid header value char")),
        _ => Err(Fault("INVALID_HEADER_TOKEN", "Invalid header token")),
    }
}
