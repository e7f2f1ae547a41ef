//! Output files that change only when all of their contents are written.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use tempfile::TempPath;

use super::threads::lock;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The drafts that exist now. A draft is made, renamed and removed only under this lock.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// For a process that is about to end. No new draft can be made while the guard lives.
pub fn remove_drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    let drafts = lock(&DRAFTS);
    drafts.iter().for_each(|draft| _ = fs::remove_file(draft));
    drafts
}

/// What a name stands for, once its links are followed.
enum Target {
    /// A regular file, or a free name, in a directory whose path has no links.
    File(PathBuf),
    /// A device or a pipe.
    Special(PathBuf),
    /// A name such as `/dev/stdout` for what this process has open.
    #[cfg(unix)]
    Descriptor(std::os::fd::RawFd),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let is_special = || fs::metadata(&path).is_ok_and(|found| !found.is_file());
            // A final slash asks for a directory, and Windows has devices such as NUL.
            let is_plain = !path.to_string_lossy().ends_with(std::path::is_separator)
                && !path.to_string_lossy().starts_with(r"\\.\");
            let (Some(directory), Some(name), true) = (path.parent(), path.file_name(), is_plain) else {
                return Ok(Self::Special(path));
            };
            let directory = fs::canonicalize(directory)?;
            #[cfg(unix)]
            if let Some(number) = descriptors::named(&directory, name) {
                return Ok(Self::Descriptor(number));
            }
            match fs::read_link(&path) {
                // The open files of another process are links too, but those belong to it.
                Ok(next) if !directory.starts_with("/proc") => path = directory.join(next),
                Err(_) if !is_special() => return Ok(Self::File(directory.join(name))),
                _ => return Ok(Self::Special(path)),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

/// Whether writing to one of the two names would lose what was written to the other. `None` is stdout.
pub fn clash(one: Option<&Path>, other: Option<&Path>) -> bool {
    let [one, other] = [one, other].map(|path| Target::of(path.unwrap_or(Path::new("/dev/stdout"))));
    match (one, other) {
        (Ok(Target::File(one)), Ok(Target::File(other))) => one == other,
        #[cfg(unix)]
        (Ok(Target::File(file)), Ok(Target::Descriptor(number)))
        | (Ok(Target::Descriptor(number)), Ok(Target::File(file))) => descriptors::is_open_on(number, &file),
        _ => false,
    }
}

/// A regular file is written as a draft beside it, which replaces it at the end. Anything else is
/// written in place.
pub struct OutputFile {
    file: File,
    draft: Option<Draft>,
}

struct Draft {
    path: Option<TempPath>,
    target: PathBuf,
}

impl OutputFile {
    /// Changes no existing file yet.
    pub fn create(path: &Path) -> io::Result<Self> {
        let file = match Target::of(path)? {
            Target::File(target) => return Self::draft_of(target),
            Target::Special(path) => File::options().append(true).open(path)?,
            #[cfg(unix)]
            Target::Descriptor(number) => descriptors::duplicate(number)?,
        };
        Ok(Self { file, draft: None })
    }

    fn draft_of(target: PathBuf) -> io::Result<Self> {
        // Renaming would replace even a file that its owner has protected.
        let existing = match File::options().write(true).open(&target) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            opened => Some(opened?.metadata()?),
        };
        let (mut drafts, directory) = (lock(&DRAFTS), target.parent().unwrap_or(&target));
        let made =
            tempfile::Builder::new().prefix(".bddsmith").make_in(directory, |path| File::create_new(path));
        let (file, path) = made?.into_parts();
        drafts.push(path.to_path_buf());
        drop(drafts);
        let draft = Some(Draft { path: Some(path), target });
        if let Some(existing) = existing {
            #[cfg(unix)]
            descriptors::keep_owner(&file, &existing);
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { file, draft })
    }

    /// Whether it is written in place.
    pub fn is_direct(&self) -> bool {
        self.draft.is_none()
    }

    /// Without this call, a regular file stays as it was.
    pub fn commit(self) -> io::Result<()> {
        let Some(mut draft) = self.draft else { return Ok(()) };
        self.file.sync_all()?;
        drop(self.file);
        draft.end(|path, target| Ok(path.persist(target)?))
    }
}

impl Draft {
    fn end(&mut self, action: impl FnOnce(TempPath, &Path) -> io::Result<()>) -> io::Result<()> {
        let Some(path) = self.path.take() else { return Ok(()) };
        let mut drafts = lock(&DRAFTS);
        drafts.retain(|draft| *draft != *path);
        action(path, &self.target)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        _ = self.end(|path, _| path.close());
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(unix)]
mod descriptors {
    use std::ffi::OsStr;
    use std::fs::{self, File, Metadata};
    use std::io;
    use std::os::fd::{FromRawFd, RawFd};
    use std::os::unix::fs::{MetadataExt, fchown};
    use std::path::Path;

    pub fn named(directory: &Path, name: &OsStr) -> Option<RawFd> {
        let is_ours = |list| fs::canonicalize(list).is_ok_and(|list| list == directory);
        let number = name.to_str()?.parse().ok()?;
        ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter().any(is_ours).then_some(number)
    }

    /// Opening the name again would start at offset 0, over what the shell has written.
    #[allow(unsafe_code)]
    pub fn duplicate(number: RawFd) -> io::Result<File> {
        // SAFETY: `fcntl` takes any number, and the descriptor that it returns has no other owner.
        unsafe {
            match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) {
                -1 => Err(io::Error::last_os_error()),
                copy => Ok(File::from_raw_fd(copy)),
            }
        }
    }

    pub fn is_open_on(number: RawFd, path: &Path) -> bool {
        let identity = |found: io::Result<Metadata>| found.ok().map(|found| (found.dev(), found.ino()));
        let open = identity(duplicate(number).and_then(|file| file.metadata()));
        open.is_some() && open == identity(fs::metadata(path))
    }

    /// As far as this user may.
    pub fn keep_owner(file: &File, existing: &Metadata) {
        _ = fchown(file, None, Some(existing.gid()));
        _ = fchown(file, Some(existing.uid()), None);
    }
}
