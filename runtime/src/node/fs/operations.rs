//! The calls to the file system. They know nothing of the engine, so they run on any thread.

use std::fs::{self, DirBuilder, File, FileType, Metadata, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{self as unix, DirBuilderExt, FileExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use nix::fcntl::{AT_FDCWD, OFlag};
use nix::sys::stat::{Mode, SFlag, UtimensatFlags, futimens, utimensat};
use nix::sys::time::TimeSpec;
use nix::unistd::AccessFlags;

use super::failure::{During, Failure, LARGEST_READ};
use super::{Data, Outcome, Request};

pub(super) fn find(name: &str) -> Option<fn(&Request) -> Outcome> {
    Some(match name {
        "access" => |r| {
            let mode = AccessFlags::from_bits_truncate(r.integer(1) as _);
            r.on_path("access", |path| Ok(nix::unistd::access(path, mode)?))
        },
        "exists" => |r| Ok(Data::Number(r.path(0).exists().into())),
        "chmod" => |r| r.on_path("chmod", |path| fs::set_permissions(path, r.permissions())),
        "fchmod" => |r| r.on_file("fchmod", |file| file.set_permissions(r.permissions())),
        "chown" => |r| r.on_path("chown", |path| unix::chown(path, r.owner(1), r.owner(2))),
        "lchown" => |r| r.on_path("lchown", |path| unix::lchown(path, r.owner(1), r.owner(2))),
        "fchown" => |r| r.on_file("fchown", |file| unix::fchown(file, r.owner(1), r.owner(2))),
        "utimes" => |r| r.set_times("utime", UtimensatFlags::FollowSymlink),
        "lutimes" => |r| r.set_times("lutime", UtimensatFlags::NoFollowSymlink),
        "futimes" => |r| r.on_file("futime", |file| Ok(futimens(file, &r.time(1), &r.time(2))?)),
        "stat" => |r| r.on_path("stat", |path| Ok(stats(&path.metadata()?, r))),
        "lstat" => |r| r.on_path("lstat", |path| Ok(stats(&path.symlink_metadata()?, r))),
        "fstat" => |r| r.on_file("fstat", |file| Ok(stats(&file.metadata()?, r))),
        "open" => |r| Ok(Data::Number(r.descriptors.add(r.open(1)?).into())),
        "close" => |r| r.descriptors.close(r.integer(0)).during("close", &[]).map(Data::from),
        "fsync" => |r| r.on_file("fsync", File::sync_all),
        "fdatasync" => |r| r.on_file("fdatasync", File::sync_data),
        "ftruncate" => |r| r.on_file("ftruncate", |file| file.set_len(r.integer(1) as u64)),
        "read" => read,
        "write" => write,
        "readFile" => read_file,
        "writeFile" => |r| (&*r.file_or_open(2, "write")?).write_all(r.bytes(1)).during("write", &[]).map(Data::from),
        "copyFile" => copy_file,
        "rename" => |r| r.on_paths("rename", |from, to| fs::rename(from, to)),
        "link" => |r| r.on_paths("link", |from, to| fs::hard_link(from, to)),
        "symlink" => |r| r.on_paths("symlink", |from, to| unix::symlink(from, to)),
        "unlink" => |r| r.on_path("unlink", |path| fs::remove_file(path)),
        "readlink" => |r| r.on_path("readlink", |path| path.read_link()),
        "realpath" => |r| r.on_path("realpath", |path| path.canonicalize()),
        "followLinks" => |r| follow_links(r.path(0)).map(Data::from),
        "statfs" => |r| r.on_path("statfs", |path| volume_stats(path, r)),
        "mkdir" => |r| r.on_path("mkdir", |path| make_folder(path, r.integer(1) as u32, r.integer(2) != 0)),
        "mkdtemp" => |r| r.on_path("mkdtemp", |path| Ok(nix::unistd::mkdtemp(path)?)),
        "rmdir" => |r| r.on_path("rmdir", |path| fs::remove_dir(path)),
        "removeTree" => |r| r.on_path("rm", |path| fs::remove_dir_all(path)),
        "pause" => |r| {
            std::thread::sleep(std::time::Duration::from_millis(r.integer(0) as u64));
            Ok(Data::Nothing)
        },
        "readdir" => |r| r.on_path("scandir", list_folder),
        _ => return None,
    })
}

impl From<()> for Data {
    fn from((): ()) -> Self {
        Self::Nothing
    }
}

impl From<PathBuf> for Data {
    fn from(path: PathBuf) -> Self {
        Self::Bytes(path.into_os_string().into_vec())
    }
}

impl Request {
    fn on_path<T: Into<Data>>(&self, syscall: &'static str, work: impl FnOnce(&Path) -> io::Result<T>) -> Outcome {
        work(self.path(0)).map(T::into).during(syscall, &[self.path(0)])
    }

    fn on_paths(&self, syscall: &'static str, work: impl FnOnce(&Path, &Path) -> io::Result<()>) -> Outcome {
        work(self.path(0), self.path(1)).map(Data::from).during(syscall, &[self.path(0), self.path(1)])
    }

    fn on_file<T: Into<Data>>(&self, syscall: &'static str, work: impl FnOnce(&File) -> io::Result<T>) -> Outcome {
        self.descriptors.get(self.integer(0)).and_then(|file| work(&file)).map(T::into).during(syscall, &[])
    }

    /// Opens the path with the flags at `index` and the mode after them.
    fn open(&self, index: usize) -> Result<File, Failure> {
        let flags = OFlag::from_bits_retain(self.integer(index) as _) | OFlag::O_CLOEXEC;
        let mode = Mode::from_bits_truncate(self.integer(index + 1) as _);
        nix::fcntl::open(self.path(0), flags, mode).map(File::from).during("open", &[self.path(0)])
    }

    fn file_or_open(&self, index: usize, syscall: &'static str) -> Result<Arc<File>, Failure> {
        match self.number(0) {
            Some(_) => self.descriptors.get(self.integer(0)).during(syscall, &[]),
            None => self.open(index).map(Arc::new),
        }
    }

    fn permissions(&self) -> Permissions {
        Permissions::from_mode(self.integer(1) as u32)
    }

    /// -1 leaves the owner as it is.
    fn owner(&self, index: usize) -> Option<u32> {
        self.integer(index).try_into().ok()
    }

    /// Seconds, to the microsecond.
    fn time(&self, index: usize) -> TimeSpec {
        let micros = (self.number(index).unwrap_or(0.0) * 1e6).round() as i64;
        TimeSpec::new(micros.div_euclid(1_000_000) as _, (micros.rem_euclid(1_000_000) * 1000) as _)
    }

    fn set_times(&self, syscall: &'static str, follow: UtimensatFlags) -> Outcome {
        self.on_path(syscall, |path| Ok(utimensat(AT_FDCWD, path, &self.time(1), &self.time(2), follow)?))
    }
}

/// Ten numbers and four times: in milliseconds, or as BigInts in nanoseconds if the second argument says so.
fn stats(file: &Metadata, request: &Request) -> Data {
    let (mode, uid, gid) = (file.mode().into(), file.uid().into(), file.gid().into());
    let numbers =
        [file.dev(), mode, file.nlink(), uid, gid, file.rdev(), file.blksize(), file.ino(), file.size(), file.blocks()];
    let born = file.created().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();
    let times = [
        (file.atime(), file.atime_nsec()),
        (file.mtime(), file.mtime_nsec()),
        (file.ctime(), file.ctime_nsec()),
        (born.as_secs() as i64, born.subsec_nanos().into()),
    ];
    let is_wide = request.integer(1) != 0;
    let numbers = numbers.map(|number| if is_wide { Data::Wide(number.into()) } else { Data::Number(number as f64) });
    let times = times.map(|(seconds, nanos)| match is_wide {
        true => Data::Wide(i128::from(seconds) * 1_000_000_000 + i128::from(nanos)),
        false => Data::Number(seconds as f64 * 1e3 + nanos as f64 / 1e6),
    });
    Data::List(numbers.into_iter().chain(times).collect())
}

/// The type of the file system and seven counts, as BigInts if the second argument says so.
#[allow(clippy::unnecessary_cast, reason = "the types differ between systems")]
fn volume_stats(path: &Path, request: &Request) -> io::Result<Data> {
    let volume = nix::sys::statvfs::statvfs(path)?;
    #[cfg(target_os = "linux")]
    let kind = nix::sys::statfs::statfs(path)?.filesystem_type().0 as u64;
    #[cfg(not(target_os = "linux"))]
    let kind = 0;
    let numbers = [
        kind,
        volume.block_size() as u64,
        volume.fragment_size() as u64,
        volume.blocks() as u64,
        volume.blocks_free() as u64,
        volume.blocks_available() as u64,
        volume.files() as u64,
        volume.files_free() as u64,
    ];
    let is_wide = request.integer(1) != 0;
    let convert = |number: u64| if is_wide { Data::Wide(number.into()) } else { Data::Number(number as f64) };
    Ok(Data::List(numbers.map(convert).into()))
}

/// Node's own `realpath`. Unlike the system's, it drops `..` before it follows links, and it accepts a link to a pipe.
fn follow_links(given: &Path) -> Result<PathBuf, Failure> {
    let mut path = PathBuf::new();
    for part in std::path::absolute(given).during("lstat", &[given])?.components() {
        match part {
            Component::ParentDir => drop(path.pop()),
            part => path.push(part),
        }
    }
    path.canonicalize().or_else(|error| {
        if path.exists() {
            return Ok(path.clone());
        }
        let broken = path.ancestors().take_while(|part| !part.exists()).last().unwrap_or(&path);
        Err(error).during(if broken.is_symlink() { "stat" } else { "lstat" }, &[broken])
    })
}

/// `(descriptor, length, position)`
fn read(request: &Request) -> Outcome {
    request.on_file("read", |mut file| {
        let mut bytes = vec![0; (request.integer(1) as u64).min(LARGEST_READ) as usize];
        let count = match request.position(2) {
            Some(position) => file.read_at(&mut bytes, position),
            None => file.read(&mut bytes),
        }?;
        bytes.truncate(count);
        bytes.shrink_to_fit();
        Ok(Data::Bytes(bytes))
    })
}

/// `(descriptor, data, position)`
fn write(request: &Request) -> Outcome {
    request.on_file("write", |mut file| {
        let bytes = request.bytes(1);
        let mut count = 0;
        loop {
            let step = match request.position(2) {
                Some(position) => file.write_at(&bytes[count..], position.saturating_add(count as u64)),
                None => file.write(&bytes[count..]),
            };
            match step {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if count == 0 => return Err(error),
                Ok(more) if more > 0 && count + more < bytes.len() => count += more,
                // What has been written must be told, and an error will come again at the next call.
                last => return Ok(Data::Number((count + last.unwrap_or(0)) as f64)),
            }
        }
    })
}

/// `(path or descriptor, isText, flags, mode)`
fn read_file(request: &Request) -> Outcome {
    let file = request.file_or_open(2, "fstat")?;
    let size = file.metadata().during("fstat", &[])?.len();
    if size > LARGEST_READ {
        return Err(Failure::TooLarge(size));
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize).during("read", &[])?;
    let count = (&*file).take(LARGEST_READ + 1).read_to_end(&mut bytes).during("read", &[])? as u64;
    if count > LARGEST_READ {
        return Err(Failure::TooLarge(count));
    }
    Ok(match request.integer(1) {
        0 => Data::Bytes(bytes),
        _ => Data::Text(String::from_utf8(bytes).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())),
    })
}

/// `(from, to, mustBeNew, mustBeClone)`
fn copy_file(request: &Request) -> Outcome {
    request.on_paths("copyfile", |from, to| {
        let source = from.metadata()?;
        if source.is_dir() {
            return Err(nix::Error::EISDIR.into());
        }
        if request.integer(3) != 0 {
            return Err(nix::Error::ENOTSUP.into());
        }
        if request.integer(2) != 0 {
            File::create_new(to)?;
        }
        // Copying a file onto itself would empty it.
        let is_same = to.metadata().is_ok_and(|target| (target.dev(), target.ino()) == (source.dev(), source.ino()));
        if is_same { Ok(()) } else { fs::copy(from, to).map(drop) }
    })
}

/// With `is_recursive`, it gives the outermost folder that it had to make.
fn make_folder(path: &Path, mode: u32, is_recursive: bool) -> io::Result<Data> {
    let is_missing = |folder: &&Path| is_recursive && !folder.as_os_str().is_empty() && !folder.exists();
    let outermost = path.ancestors().take_while(is_missing).last();
    DirBuilder::new().mode(mode).recursive(is_recursive && !path.as_os_str().is_empty()).create(path)?;
    Ok(outermost.map_or(Data::Nothing, |folder| Data::Text(folder.to_string_lossy().into_owned())))
}

/// Names and types by turns, in the order of the names. A name that is not UTF-8 stays bytes.
fn list_folder(path: &Path) -> io::Result<Data> {
    let mut entries = Vec::new();
    for entry in path.read_dir()? {
        let entry = entry?;
        entries.push((entry.file_name(), entry.file_type().map_or(SFlag::empty(), type_bits)));
    }
    entries.sort_unstable_by(|left, right| left.0.cmp(&right.0));
    let fields = entries.into_iter().flat_map(|(name, kind)| {
        [
            name.into_string().map_or_else(|raw| Data::Bytes(raw.into_vec()), Data::Text),
            Data::Number(kind.bits().into()),
        ]
    });
    Ok(Data::List(fields.collect()))
}

fn type_bits(kind: FileType) -> SFlag {
    match kind {
        _ if kind.is_file() => SFlag::S_IFREG,
        _ if kind.is_dir() => SFlag::S_IFDIR,
        _ if kind.is_symlink() => SFlag::S_IFLNK,
        _ if kind.is_fifo() => SFlag::S_IFIFO,
        _ if kind.is_socket() => SFlag::S_IFSOCK,
        _ if kind.is_char_device() => SFlag::S_IFCHR,
        _ => SFlag::S_IFBLK,
    }
}
