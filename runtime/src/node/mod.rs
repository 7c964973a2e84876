//! Node's modules, one folder for each. Those that are JavaScript alone have no line here.

pub(crate) mod assert;
pub(crate) mod buffer;
#[cfg(unix)]
pub(crate) mod child_process;
#[cfg(all(unix, feature = "network"))]
pub(crate) mod dns;
#[cfg(unix)]
pub(crate) mod fs;
#[cfg(feature = "network")]
pub(crate) mod http;
#[cfg(unix)]
pub(crate) mod net;
pub(crate) mod os;
pub(crate) mod path;
pub(crate) mod process;
pub(crate) mod querystring;
pub(crate) mod source_maps;
pub(crate) mod test;
pub(crate) mod timers;
#[cfg(all(unix, feature = "network"))]
pub(crate) mod tls;
pub(crate) mod tty;
pub(crate) mod util;
pub(crate) mod v8;
pub(crate) mod vm;
pub(crate) mod worker_threads;
