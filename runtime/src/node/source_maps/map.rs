//! Finds and decodes the source map of one source.

use std::path::Path;

use oxc_sourcemap::{OwnedSourceMap, Token};
use url::Url;

/// A decoded map.
pub(super) struct Map {
    pub json: String,
    pub decoded: OwnedSourceMap,
    /// In the order of the generated text.
    pub tokens: Vec<Token>,
    /// What its sources are relative to.
    base: Option<Url>,
}

/// The URL of a source, whose name is a path, a URL, or that of a text in the working folder.
pub(super) fn url_of(name: &str) -> Option<Url> {
    let url = Url::parse(name).ok().filter(|_| !Path::new(name).is_absolute());
    url.or_else(|| Url::from_file_path(std::path::absolute(name).ok()?).ok())
}

/// The text at a `file:` URL. A pipe or a device might never end.
pub(super) fn read(url: &Url) -> Option<String> {
    let path = url.to_file_path().ok().filter(|path| url.scheme() == "file" && path.is_file())?;
    Some(String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned())
}

/// What the last comment of the form `//# sourceMappingURL=…` names.
fn link_in(text: &str) -> Option<&str> {
    text.rmatch_indices("sourceMappingURL=").find_map(|(at, key)| {
        let is_comment = ["//#", "//@", "/*#", "/*@"].iter().any(|start| text[..at].trim_end().ends_with(start));
        let link = text[at + key.len()..].lines().next()?.trim().trim_end_matches("*/").trim_end();
        let is_inline = link.starts_with("data:") && !link.ends_with(['"', '\'', '`', ';']);
        let is_link = is_inline || !link.is_empty() && !link.contains([' ', '"', '\'', '`']);
        (is_comment && is_link).then_some(link)
    })
}

impl Map {
    pub fn decode(json: String, base: Option<Url>) -> Option<Self> {
        let decoded = OwnedSourceMap::from_json_string(&json).ok()?;
        let mut tokens: Vec<_> = decoded.get_tokens().collect();
        tokens.sort_by_key(|token| (token.get_dst_line(), token.get_dst_col()));
        Some(Self { json, decoded, tokens, base })
    }

    /// The map that a source links to, if that can be read and is sound.
    pub fn of_source(name: &str, text: &str, may_read_files: bool) -> Option<Self> {
        let link = link_in(text)?;
        let own_url = url_of(name);
        if let Ok(inline) = data_url::DataUrl::process(link) {
            return Self::decode(String::from_utf8(inline.decode_to_vec().ok()?.0).ok()?, own_url);
        }
        let url = own_url?.join(link).ok().filter(|_| may_read_files)?;
        Self::decode(read(&url)?.trim_start_matches('\u{FEFF}').to_owned(), Some(url))
    }

    /// The token that covers a place, whose line and column count from 0.
    pub fn token_at(&self, line: u32, column: u32) -> Option<Token> {
        let after = self.tokens.partition_point(|token| (token.get_dst_line(), token.get_dst_col()) <= (line, column));
        let before = self.tokens[..after].last().into_iter();
        before.chain(self.tokens.get(after)).find(|token| token.get_dst_line() == line).copied()
    }

    pub fn source_url(&self, id: u32) -> Option<Url> {
        let source = self.decoded.get_source(id)?;
        let root = self.decoded.get_source_root().unwrap_or_default();
        let separator = if root.is_empty() || root.ends_with('/') { "" } else { "/" };
        let whole = format!("{root}{separator}{source}");
        let absolute = Url::from_file_path(&whole).or_else(|()| Url::parse(source)).ok();
        absolute.or_else(|| self.base.as_ref()?.join(&whole).ok())
    }
}
