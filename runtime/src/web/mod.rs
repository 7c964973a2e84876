//! The web's APIs, one folder for each standard. Those that are JavaScript alone have no line here.

pub(crate) mod clone;
pub(crate) mod compression;
pub(crate) mod console;
pub(crate) mod crypto;
pub(crate) mod encoding;
pub(crate) mod messaging;
pub(crate) mod performance;
pub(crate) mod url;
