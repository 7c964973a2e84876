//! The system's numbers for errors, signals and `dlopen`.

use espalier_engine::{Call, Completion, Context, Object, Value};
#[cfg(unix)]
use nix::libc;

type Table = &'static [(&'static str, i32)];

macro_rules! numbers {
    ($($(#[$only:meta])? $name:ident)*) => {
        &[$(#[cfg(unix)] $(#[$only])? (stringify!($name), libc::$name)),*]
    };
}

const ERRORS: Table = numbers![
    E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EAGAIN EALREADY EBADF EBADMSG EBUSY ECANCELED ECHILD ECONNABORTED
    ECONNREFUSED ECONNRESET EDEADLK EDESTADDRREQ EDOM EDQUOT EEXIST EFAULT EFBIG EHOSTUNREACH EIDRM EILSEQ EINPROGRESS
    EINTR EINVAL EIO EISCONN EISDIR ELOOP EMFILE EMLINK EMSGSIZE EMULTIHOP ENAMETOOLONG ENETDOWN ENETRESET ENETUNREACH
    ENFILE ENOBUFS ENODATA ENODEV ENOENT ENOEXEC ENOLCK ENOLINK ENOMEM ENOMSG ENOPROTOOPT ENOSPC ENOSR ENOSTR ENOSYS
    ENOTCONN ENOTDIR ENOTEMPTY ENOTSOCK ENOTSUP ENOTTY ENXIO EOPNOTSUPP EOVERFLOW EPERM EPIPE EPROTO EPROTONOSUPPORT
    EPROTOTYPE ERANGE EROFS ESPIPE ESRCH ESTALE ETIME ETIMEDOUT ETXTBSY EWOULDBLOCK EXDEV
];

const SIGNALS: Table = numbers![
    SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGIOT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV SIGUSR2 SIGPIPE SIGALRM
    SIGTERM SIGCHLD #[cfg(target_os = "linux")] SIGSTKFLT SIGCONT SIGSTOP SIGTSTP SIGTTIN SIGTTOU SIGURG SIGXCPU SIGXFSZ
    SIGVTALRM SIGPROF SIGWINCH SIGIO #[cfg(target_os = "linux")] SIGPOLL #[cfg(target_os = "linux")] SIGPWR
    #[cfg(target_os = "macos")] SIGINFO SIGSYS
];

const DLOPEN: Table = numbers![RTLD_LAZY RTLD_NOW RTLD_GLOBAL RTLD_LOCAL #[cfg(target_env = "gnu")] RTLD_DEEPBIND];

/// `[dlopen, errno, signals]`
pub(super) fn constants(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    let mut objects = Vec::new();
    for table in [DLOPEN, ERRORS, SIGNALS] {
        let object = Object::with_prototype(None);
        for &(name, number) in table {
            object.create_property(cx, &name.into(), number)?;
        }
        objects.push(object);
    }
    Ok(Object::new_array(cx, objects).into())
}
