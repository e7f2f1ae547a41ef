//! A file that changes only when all of it is written. The command shares this source.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub struct OutputFile {
    file: File,
    /// The draft and the file that it will replace. A device or a pipe is written directly.
    replacement: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return Ok(Self { file: File::options().write(true).open(path)?, replacement: None });
        }
        // A symbolic link stays a link.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let create = |draft: &Path| File::create_new(draft);
        let draft =
            tempfile::Builder::new().prefix(".bddsmith").make_in(target.parent().unwrap_or(path), create)?;
        let (file, draft) = draft.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { file, replacement: Some((draft, target)) })
    }

    /// Without this call, the target stays as it was.
    pub fn commit<E: From<io::Error>>(self) -> Result<(), E> {
        if let Some((draft, target)) = self.replacement {
            self.file.sync_all()?;
            draft.persist(target).map_err(io::Error::from)?;
        }
        Ok(())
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
