//! The system's errors, with the numbers, codes and words that Node gives them.

use std::io;

use espalier_engine::{Completion, Context, ErrorKind, Object, Thrown, Value, key};

use super::declare::{Method, object_with};

/// `ENOENT` is `{ errno: -2, code: "ENOENT", text: "no such file or directory" }`.
#[derive(Clone, Copy)]
pub(crate) struct SystemError {
    pub errno: i32,
    pub code: &'static str,
    pub text: &'static str,
}

/// Each row has the number that stands in where the system has none.
macro_rules! system_errors {
    ($($code:ident $other:literal $text:literal,)*) => {
        &[$(SystemError {
            #[cfg(unix)]
            errno: -nix::libc::$code,
            #[cfg(not(unix))]
            errno: -$other,
            code: stringify!($code),
            text: $text,
        }),*]
    };
}

const OF_THE_SYSTEM: &[SystemError] = system_errors![
    E2BIG 4093 "argument list too long",
    EACCES 4092 "permission denied",
    EADDRINUSE 4091 "address already in use",
    EADDRNOTAVAIL 4090 "address not available",
    EAFNOSUPPORT 4089 "address family not supported",
    EAGAIN 4088 "resource temporarily unavailable",
    EALREADY 4084 "connection already in progress",
    EBADF 4083 "bad file descriptor",
    EBUSY 4082 "resource busy or locked",
    ECANCELED 4081 "operation canceled",
    ECONNABORTED 4079 "software caused connection abort",
    ECONNREFUSED 4078 "connection refused",
    ECONNRESET 4077 "connection reset by peer",
    EDESTADDRREQ 4076 "destination address required",
    EEXIST 4075 "file already exists",
    EFAULT 4074 "bad address in system call argument",
    EFBIG 4036 "file too large",
    EHOSTDOWN 4031 "host is down",
    EHOSTUNREACH 4073 "host is unreachable",
    EILSEQ 4027 "illegal byte sequence",
    EINTR 4072 "interrupted system call",
    EINVAL 4071 "invalid argument",
    EIO 4070 "i/o error",
    EISCONN 4069 "socket is already connected",
    EISDIR 4068 "illegal operation on a directory",
    ELOOP 4067 "too many symbolic links encountered",
    EMFILE 4066 "too many open files",
    EMLINK 4032 "too many links",
    EMSGSIZE 4065 "message too long",
    ENAMETOOLONG 4064 "name too long",
    ENETDOWN 4063 "network is down",
    ENETUNREACH 4062 "network is unreachable",
    ENFILE 4061 "file table overflow",
    ENOBUFS 4060 "no buffer space available",
    ENODEV 4059 "no such device",
    ENOENT 4058 "no such file or directory",
    ENOEXEC 4022 "exec format error",
    ENOMEM 4057 "not enough memory",
    ENOPROTOOPT 4035 "protocol not available",
    ENOSPC 4055 "no space left on device",
    ENOSYS 4054 "function not implemented",
    ENOTCONN 4053 "socket is not connected",
    ENOTDIR 4052 "not a directory",
    ENOTEMPTY 4051 "directory not empty",
    ENOTSOCK 4050 "socket operation on non-socket",
    ENOTSUP 4049 "operation not supported on socket",
    ENOTTY 4029 "inappropriate ioctl for device",
    ENXIO 4033 "no such device or address",
    EOVERFLOW 4026 "value too large for defined data type",
    EPERM 4048 "operation not permitted",
    EPIPE 4047 "broken pipe",
    EPROTO 4046 "protocol error",
    EPROTONOSUPPORT 4045 "protocol not supported",
    EPROTOTYPE 4044 "protocol wrong type for socket",
    ERANGE 4034 "result too large",
    EROFS 4043 "read-only file system",
    ESHUTDOWN 4042 "cannot send after transport endpoint shutdown",
    ESOCKTNOSUPPORT 4025 "socket type not supported",
    ESPIPE 4041 "invalid seek",
    ESRCH 4040 "no such process",
    ETIMEDOUT 4039 "connection timed out",
    ETXTBSY 4038 "text file is busy",
    EXDEV 4037 "cross-device link not permitted",
];

const UNKNOWN: SystemError = SystemError { errno: -4094, code: "UNKNOWN", text: "unknown error" };

const OF_NODE: &[SystemError] = &[
    SystemError { errno: -3001, code: "EAI_AGAIN", text: "temporary failure" },
    SystemError { errno: -3004, code: "EAI_FAIL", text: "permanent failure" },
    SystemError { errno: -3007, code: "EAI_NODATA", text: "no address" },
    SystemError { errno: -3008, code: "EAI_NONAME", text: "unknown node or service" },
    SystemError { errno: -4095, code: "EOF", text: "end of file" },
    UNKNOWN,
];

/// For an error that Rust has made up, or whose number is not a Unix one.
const BY_KIND: &[(io::ErrorKind, &str)] = &[
    (io::ErrorKind::AddrInUse, "EADDRINUSE"),
    (io::ErrorKind::AddrNotAvailable, "EADDRNOTAVAIL"),
    (io::ErrorKind::BrokenPipe, "EPIPE"),
    (io::ErrorKind::ConnectionAborted, "ECONNABORTED"),
    (io::ErrorKind::ConnectionRefused, "ECONNREFUSED"),
    (io::ErrorKind::ConnectionReset, "ECONNRESET"),
    (io::ErrorKind::NotADirectory, "ENOTDIR"),
    (io::ErrorKind::NotConnected, "ENOTCONN"),
    (io::ErrorKind::NotFound, "ENOENT"),
    (io::ErrorKind::OutOfMemory, "ENOMEM"),
    (io::ErrorKind::PermissionDenied, "EACCES"),
    (io::ErrorKind::TimedOut, "ETIMEDOUT"),
    (io::ErrorKind::UnexpectedEof, "EOF"),
    (io::ErrorKind::Unsupported, "ENOTSUP"),
    (io::ErrorKind::WouldBlock, "EAGAIN"),
];

impl SystemError {
    pub fn all() -> impl Iterator<Item = Self> {
        OF_THE_SYSTEM.iter().chain(OF_NODE).copied()
    }

    pub fn named(code: &str) -> Self {
        Self::all().find(|error| error.code == code).unwrap_or(UNKNOWN)
    }

    pub fn of(error: &io::Error) -> Self {
        if cfg!(unix)
            && let Some(number) = error.raw_os_error()
        {
            let found = Self::all().find(|error| error.errno == -number);
            return found.unwrap_or(Self { errno: -number, ..UNKNOWN });
        }
        Self::named(BY_KIND.iter().find(|(kind, _)| *kind == error.kind()).map_or("EINVAL", |(_, code)| code))
    }

    /// An error with `errno`, `code` and `syscall`.
    pub fn to_error(self, cx: &mut Context, syscall: &str, message: &str) -> Completion<Object> {
        let error = cx.new_error(ErrorKind::Error, message);
        error.create_property(cx, key!("errno"), self.errno)?;
        error.create_property(cx, key!("code"), self.code)?;
        error.create_property(cx, key!("syscall"), syscall)?;
        Ok(error)
    }

    /// Throws it in the short form of sockets and processes, such as `kill ESRCH`.
    pub fn throw(self, cx: &mut Context, syscall: &str) -> Thrown {
        match self.to_error(cx, syscall, &format!("{syscall} {}", self.code)) {
            Ok(error) => cx.throw(error),
            Err(thrown) => thrown,
        }
    }
}

const FUNCTIONS: &[Method] = &[
    // Rows of `[errno, code, text]`.
    ("listSystemErrors", 0, |cx, _| {
        let row = |error: SystemError| [error.errno.into(), Value::from(error.code), error.text.into()];
        let rows: Vec<_> = SystemError::all().map(|error| Object::new_array(cx, row(error))).collect();
        Ok(Object::new_array(cx, rows).into())
    }),
    // `(errnoOrCode, syscall, detail)` gives an error such as `connect ECONNREFUSED 127.0.0.1:80`.
    ("systemError", 3, |cx, call| {
        let error = match call.arg(0).as_number() {
            Some(errno) => SystemError::all().find(|error| f64::from(error.errno) == errno).unwrap_or(UNKNOWN),
            None => SystemError::named(&call.arg(0).to_string(cx)?.to_string()),
        };
        let syscall = call.arg(1).to_string(cx)?.to_string();
        let detail = call.arg(2).as_string().map(|detail| format!(" {detail}")).unwrap_or_default();
        Ok(error.to_error(cx, &syscall, &format!("{syscall} {}{detail}", error.code))?.into())
    }),
];

/// The module `host/system_errors`.
pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, FUNCTIONS)?.into())
}
