//! Writing files whole or not at all, and never over one that a user did not mean to lose.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// So much of a file is read to tell whether epicycle wrote it.
const RECOGNITION_LIMIT: u64 = 256 << 20;
/// As many as Linux follows.
const LINK_LIMIT: usize = 40;

/// Refuses to replace a file that no option names, unless it is empty or its text `is_ours`.
pub fn require_replaceable(path: &Path, is_ours: impl Fn(&str) -> bool) -> Result<(), Error> {
    if is_stream(path) {
        return Err(Error::new(format!(
            "{} is a pipe or a device that --out does not name; write to it with --force",
            path.display()
        )));
    }
    if !path.is_file() {
        return Ok(());
    }
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(RECOGNITION_LIMIT).read_to_end(&mut bytes));
    if read.is_ok()
        && (bytes.is_empty() || is_ours(&String::from_utf8_lossy(&bytes).replace("\r\n", "\n")))
    {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} exists, and is not as epicycle wrote it; choose another --out, or replace it with --force",
        path.display()
    )))
}

/// Whether both paths lead to one file that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.exists() && identity(a) == identity(b)
}

/// Whether a path leads to a pipe, a device or an open file of this process, such as `/dev/stdout`.
pub fn is_stream(path: &Path) -> bool {
    let is_descriptor = |link: PathBuf| {
        let folder = link.parent().and_then(|folder| folder.canonicalize().ok());
        folder.is_some_and(|folder| folder == Path::new("/dev/fd") || folder.starts_with("/proc"))
    };
    fs::metadata(path)
        .is_ok_and(|found| !found.is_dir() && (!found.is_file() || links(path).any(is_descriptor)))
}

/// Writes each text to its path, through links, creating folders as needed.
///
/// Regular files are written beside their targets first, so a failure leaves no partial file.
pub fn write_all(files: &[(PathBuf, String)]) -> Result<(), Error> {
    let failed = |path: &Path, cause: io::Error| {
        Error::new(format!("cannot write {}: {cause}", path.display()))
    };
    let targets: Vec<_> = files.iter().map(|(path, _)| identity(path)).collect();
    for (second, (path, _)) in files.iter().enumerate().filter(|(_, (path, _))| !is_stream(path)) {
        if let Some(first) = targets[..second].iter().position(|target| *target == targets[second])
        {
            return Err(Error::new(format!(
                "{} and {} are the same file",
                files[first].0.display(),
                path.display()
            )));
        }
    }
    let staged =
        files.iter().map(|(path, text)| stage(path, text).map_err(|cause| failed(path, cause)));
    for (staged, (path, text)) in staged.collect::<Result<Vec<_>, _>>()?.into_iter().zip(files) {
        staged.commit(text).map_err(|cause| failed(path, cause))?;
    }
    Ok(())
}

/// A text that is ready to be put in place.
enum Staged {
    Rename(NamedTempFile, PathBuf),
    /// Renaming would part the file from its other names or its owner, or its folder forbids it.
    Overwrite(File),
    Stream(PathBuf),
}

impl Staged {
    fn commit(self, text: &str) -> io::Result<()> {
        match self {
            Self::Rename(file, target) => {
                file.persist(target).map(drop).map_err(|cause| cause.error)
            }
            Self::Overwrite(mut file) => {
                file.write_all(text.as_bytes()).and_then(|()| file.set_len(text.len() as u64))
            }
            Self::Stream(path) => {
                match File::options().append(true).open(path)?.write_all(text.as_bytes()) {
                    Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                    outcome => outcome,
                }
            }
        }
    }
}

fn stage(path: &Path, text: &str) -> io::Result<Staged> {
    if is_stream(path) {
        return Ok(Staged::Stream(path.to_owned()));
    }
    let old = match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
        Ok(found) if found.permissions().readonly() => {
            return Err(io::Error::other("it is read-only"));
        }
        Ok(found) => Some((File::options().write(true).open(path)?, found)),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        Err(cause) => return Err(cause),
    };
    let target = links(path).last().unwrap_or_default();
    let folder =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // `File::create_new` gives the usual permissions; a plain temporary file would be private.
    let new = tempfile::Builder::new().make_in(folder, |name| File::create_new(name));
    let Some((file, old)) = old else {
        let mut new = new?;
        return new.write_all(text.as_bytes()).map(|()| Staged::Rename(new, target));
    };
    let mut new = match new {
        Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => {
            return Ok(Staged::Overwrite(file));
        }
        new => new?,
    };
    new.as_file().set_permissions(old.permissions())?;
    // Even if the file is then overwritten, this has shown that the disk has room.
    new.write_all(text.as_bytes())?;
    Ok(match can_stand_for(&new.as_file().metadata()?, &old) {
        true => Staged::Rename(new, target),
        false => Staged::Overwrite(file),
    })
}

/// What is equal for two paths that lead to one file, whether or not that exists.
fn identity(path: &Path) -> Result<(u64, u64), PathBuf> {
    #[cfg(unix)]
    if let Ok(found) = fs::metadata(path) {
        use std::os::unix::fs::MetadataExt;
        return Ok((found.dev(), found.ino()));
    }
    let target = links(&Path::new(".").join(path)).last().unwrap_or_default();
    let folder = target.parent().and_then(|folder| folder.canonicalize().ok());
    Err(folder.zip(target.file_name()).map_or(target.clone(), |(folder, name)| folder.join(name)))
}

/// A path, and each path that it leads to as a symbolic link.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(LINK_LIMIT)
}

#[cfg(unix)]
fn can_stand_for(new: &Metadata, old: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    old.nlink() == 1 && (new.uid(), new.gid()) == (old.uid(), old.gid())
}

#[cfg(not(unix))]
fn can_stand_for(_: &Metadata, _: &Metadata) -> bool {
    true
}
