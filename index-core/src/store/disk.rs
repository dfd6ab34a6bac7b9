//! Every change that the store makes to the file system.
//! Going through one door lets tests fail each step in turn.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::{Error, Result};

#[cfg(test)]
use faults::step;

#[cfg(not(test))]
fn step(_: &str, _: &Path) -> io::Result<()> {
    Ok(())
}

fn attempt<T>(
    action: &'static str,
    path: &Path,
    work: impl FnOnce() -> io::Result<T>,
) -> Result<T> {
    step(action, path)
        .and_then(|()| work())
        .map_err(Error::io(action, path))
}

/// Writes a file, which is not durable until [`sync`].
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<File> {
    let mut file = attempt("create", path, || File::create(path))?;
    // In tests a failure between the halves leaves a torn file, as a full disk does.
    let (first, second) = bytes.split_at(if cfg!(test) { bytes.len() / 2 } else { 0 });
    attempt("write", path, || file.write_all(first))?;
    attempt("write", path, || file.write_all(second))?;
    Ok(file)
}

pub(crate) fn sync(file: &File, path: &Path) -> Result<()> {
    attempt("sync", path, || file.sync_all())
}

pub(crate) fn write_durably(path: &Path, bytes: &[u8]) -> Result<()> {
    sync(&write(path, bytes)?, path)
}

/// Makes the names in a folder durable. Windows has no such call, and needs none.
pub(crate) fn sync_folder(path: &Path) -> Result<()> {
    attempt("sync", path, || {
        if cfg!(windows) {
            Ok(())
        } else {
            File::open(path)?.sync_all()
        }
    })
}

/// Creates a folder and its parents, durably.
pub(crate) fn create_folder(path: &Path) -> Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    let parent = parent.unwrap_or(Path::new("."));
    create_folder(parent)?;
    attempt("create", path, || fs::create_dir_all(path))?;
    sync_folder(parent)
}

pub(crate) fn rename(from: &Path, to: &Path) -> Result<()> {
    attempt("replace", to, || fs::rename(from, to))
}

/// Gives a file a second name, or copies it where the file system has no hard links.
pub(crate) fn link(from: &Path, to: &Path) -> Result<()> {
    attempt("link", to, || {
        fs::hard_link(from, to).or_else(|error| {
            if error.kind() == io::ErrorKind::AlreadyExists {
                return Err(error);
            }
            fs::copy(from, to)?;
            File::options().write(true).open(to)?.sync_all()
        })
    })
}

/// Removes a file if it is there, and gives its size.
pub(crate) fn remove(path: &Path) -> Result<u64> {
    let size = fs::metadata(path).map_or(0, |metadata| metadata.len());
    attempt("remove", path, || match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(size),
    })
}

/// Writes a scratch file that has no name, so that nothing outlives a crash.
pub(crate) fn spill(
    folder: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<super::mapping::Mapping> {
    attempt("write a scratch file in", folder, || {
        let file = tempfile::tempfile_in(folder)?;
        let mut buffered = io::BufWriter::with_capacity(1 << 18, &file);
        write(&mut buffered)?;
        buffered.flush()?;
        super::mapping::Mapping::new(&file)
    })
}

#[cfg(test)]
pub(crate) mod faults {
    //! Planned failures, each confined to one folder so that tests can run side by side.

    use std::io;
    use std::path::{Path, PathBuf};
    use std::sync::Mutex;

    struct Plan {
        folder: PathBuf,
        steps_left: usize,
        lasting: bool,
        struck: bool,
    }

    static PLANS: Mutex<Vec<Plan>> = Mutex::new(Vec::new());

    /// Folders whose disk is full: nothing can be created in them until a pack or a manifest is removed.
    pub(crate) static FULL: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

    pub(super) fn step(action: &str, path: &Path) -> io::Result<()> {
        let mut full = FULL.lock().unwrap();
        if action == "remove"
            && path
                .extension()
                .is_some_and(|kind| kind == "pack" || kind == "snapshot")
        {
            full.retain(|folder| !path.starts_with(folder));
        } else if action == "create" && full.iter().any(|folder| path.starts_with(folder)) {
            return Err(io::ErrorKind::StorageFull.into());
        }
        drop(full);
        let mut plans = PLANS.lock().unwrap();
        let Some(plan) = plans.iter_mut().find(|plan| path.starts_with(&plan.folder)) else {
            return Ok(());
        };
        if plan.steps_left > 0 {
            plan.steps_left -= 1;
            return Ok(());
        }
        let fail = plan.lasting || !plan.struck;
        plan.struck = true;
        if fail {
            Err(io::ErrorKind::StorageFull.into())
        } else {
            Ok(())
        }
    }

    /// Runs `work` with the disk full after `steps` steps under `folder`, and says if it got that far.
    /// A lasting failure also stops all tidying up, as a crash does.
    pub(crate) fn failing_after<T>(
        folder: &Path,
        steps: usize,
        lasting: bool,
        work: impl FnOnce() -> T,
    ) -> (T, bool) {
        let plan = Plan {
            folder: folder.to_owned(),
            steps_left: steps,
            lasting,
            struck: false,
        };
        PLANS.lock().unwrap().push(plan);
        let result = work();
        let mut plans = PLANS.lock().unwrap();
        let index = plans.iter().position(|plan| plan.folder == folder).unwrap();
        (result, plans.swap_remove(index).struck)
    }
}
