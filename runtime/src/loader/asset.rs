//! Imports of a file's contents, whatever its name: `with { type: 'text' }` and `with { type: 'bytes' }`.

use espalier_engine::{Completion, Context, ErrorKind, Module, Object, Source, Value};

use super::resolve::Target;
use super::{Loader, Problem, import, text};
use crate::host::{bytes, flags};

#[derive(Clone, Copy)]
pub(super) enum Asset {
    Text,
    Bytes,
}

impl Asset {
    /// The kind that an attribute `type`, or a hook's `format`, means.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "text" => Some(Self::Text),
            "bytes" => Some(Self::Bytes),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Bytes => "bytes",
        }
    }

    pub fn check_is_on(self, cx: &mut Context) -> Result<(), Problem> {
        let (proposal, has_own_flag) = match self {
            Self::Text => ("Import Text", flags::given(cx).is_on("experimental-import-text")),
            Self::Bytes => ("Import Bytes", false),
        };
        if cx.has_proposals() || has_own_flag {
            return Ok(());
        }
        let message = format!(
            "Import attribute \"type\" with value \"{}\" is a proposal ({proposal}); --proposals turns it on",
            self.name()
        );
        Err(Problem::of(ErrorKind::Type, "ERR_IMPORT_ATTRIBUTE_UNSUPPORTED", message))
    }

    pub fn read(self, cx: &mut Context, target: &Target) -> Completion<Result<Vec<u8>, Problem>> {
        Ok(match target {
            Target::Builtin(_) => {
                let message = format!("Module \"{}\" is not of type \"{}\"", target.url(), self.name());
                Err(Problem::of(ErrorKind::Type, "ERR_IMPORT_ATTRIBUTE_TYPE_INCOMPATIBLE", message))
            }
            Target::File(path, _) => {
                cx.state::<Loader>().announce(path);
                cx.reserve(path.metadata().map_or(0, |metadata| metadata.len() as usize))?;
                text::read_bytes(path)
            }
            Target::Data(url) => import::data_bytes(url),
        })
    }

    /// The module whose default export is `contents`. Text is decoded as `TextDecoder` does it.
    pub fn module(self, cx: &mut Context, name: &str, contents: Vec<u8>) -> Completion<Module> {
        let value = match self {
            Self::Text => {
                bytes::check_text_length(cx, contents.len())?;
                Value::from(&*String::from_utf8_lossy(contents.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&contents)))
            }
            Self::Bytes => {
                cx.reserve(contents.len())?;
                Object::new_immutable_uint8_array(cx, contents).into()
            }
        };
        Ok(Module::with_default(cx, &Source::new(name, ""), value))
    }
}
