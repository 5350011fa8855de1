//! Writes a user's file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// The new content takes the file's place only once all of it is on disk. A link is followed, and permissions are kept.
pub fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), String> {
    replace(path, write).map_err(|error| format!("cannot write {}: {error}", path.display()))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut output = BufWriter::with_capacity(1 << 16, file);
        write(&mut output).and_then(|()| output.flush())
    };
    let old = path.metadata().ok();
    // A device or a pipe has no content to lose, and must not be replaced. Nor must the file behind `/dev/stdout`.
    if old.as_ref().is_some_and(|old| !old.is_file() || path.starts_with("/dev") && path.is_symlink()) {
        return fill(&File::options().append(true).open(path)?);
    } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let real = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = real.parent().ok_or(io::ErrorKind::IsADirectory)?;
    // The error for a missing folder should not name a temporary file.
    fs::metadata(folder)?;
    let temporary = tempfile::Builder::new().prefix(".impadt").make_in(folder, |path| File::create_new(path))?;
    old.map_or(Ok(()), |old| temporary.as_file().set_permissions(old.permissions()))?;
    fill(temporary.as_file())?;
    temporary.as_file().sync_all()?;
    temporary.persist(&real).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_leaves_the_old_content_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report.html");
        write_whole(&path, |output| output.write_all(b"old")).unwrap();
        let cut_short = write_whole(&path, |output| {
            output.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(cut_short.unwrap_err().contains("report.html"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
