//! Writing a file so that a failure loses nothing, and success changes nothing but its content.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::error::{Result, error};
use crate::file_log;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Replaces the file in one step, unless a new file could not take its place in every respect.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    if file_log::is_replayed() {
        return Ok(());
    }
    write(path, bytes).map_err(|cause| error!("cannot write {}: {cause}", path.display()))
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if path.to_string_lossy().contains(['\t', '\n', '\r']) {
        return Err(io::Error::other("the name holds a tab or a line break"));
    }
    let old = match path.metadata() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return replace(path, None, bytes),
        old => old?,
    };
    if old.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    // Only opening tells whether this user may write it; replacing would not ask.
    let mut file = OpenOptions::new().write(true).open(path)?;
    if !old.is_file() {
        // A pipe or a device.
        return file.write_all(bytes);
    }
    if !has_other_names(&old) {
        match replace(path, Some(&old), bytes) {
            Err(cause) if forbids_replacing(&cause) => {}
            done => return done,
        }
    }
    overwrite(&mut file, old.len(), bytes)
}

/// The folder takes no new file, the owner cannot be kept, or the file is mounted by itself.
fn forbids_replacing(cause: &io::Error) -> bool {
    use ErrorKind::*;
    matches!(
        cause.kind(),
        PermissionDenied | ReadOnlyFilesystem | ResourceBusy | InvalidInput | Unsupported
    )
}

/// Where a chain of links ends, whether or not a file is there.
fn target_of(path: &Path) -> PathBuf {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = target.read_link() else { break };
        target.pop();
        target.push(next);
    }
    target
}

fn replace(path: &Path, old: Option<&Metadata>, bytes: &[u8]) -> io::Result<()> {
    let target = target_of(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    // A file made this way has the usual permissions, not a temporary file's private ones.
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        take_owner(new.as_file(), old)?;
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&target).map(drop).map_err(|failure| failure.error)
}

/// Writes first what lies beyond the old end, so that a full disk shows while the old content is whole.
fn overwrite(file: &mut File, old_length: u64, bytes: &[u8]) -> io::Result<()> {
    let (within, beyond) = bytes.split_at(old_length.min(bytes.len() as u64) as usize);
    file.seek(SeekFrom::End(0))?;
    if let Err(cause) = file.write_all(beyond).and_then(|()| file.sync_all()) {
        return file.set_len(old_length).and(Err(cause));
    }
    file.rewind()?;
    file.write_all(within)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(unix)]
fn take_owner(new: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let own = new.metadata()?;
    let is_same = (own.uid(), own.gid()) == (old.uid(), old.gid());
    if is_same { Ok(()) } else { fchown(new, Some(old.uid()), Some(old.gid())) }
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

#[cfg(not(unix))]
fn take_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}
