//! Finds the files that a job names, and keeps it within the import folder.
//! Symbolic links are followed only as far as they stay inside.

use std::path::{Component, Path, PathBuf};

use ingest::Input;

use crate::ServerOptions;
use crate::http::error::{ApiError, ApiResult};

fn outside(name: &str) -> ApiError {
    let message = format!("{name:?} leads out of the import folder");
    ApiError::forbidden("forbidden_path", message)
}

/// The inputs for `names`, which are files or folders under the server's import folder.
pub(super) fn resolve_all(options: &ServerOptions, names: &[String]) -> ApiResult<Vec<Input>> {
    let root = options.import_dir.as_deref();
    names.iter().map(|name| resolve(root, name)).collect()
}

/// `root` must be canonical.
fn resolve(root: Option<&Path>, name: &str) -> ApiResult<Input> {
    let root = root.ok_or_else(|| {
        let message = "jobs cannot name files, since the server has no --import-dir; upload the dump as the body";
        ApiError::forbidden("forbidden_path", message)
    })?;
    // Refused before looking, so that the answer says nothing of what exists elsewhere.
    let path = root.join(name);
    let mut parts = Path::new(name).components();
    if !path.starts_with(root) || parts.any(|part| part == Component::ParentDir) {
        return Err(outside(name));
    }
    if name.is_empty() {
        return Err(ApiError::invalid(
            "a path is empty; \".\" names the whole import folder",
        ));
    }
    let path = confine(root, &path, name, &mut Vec::new())?;
    let name = name.to_owned();
    Ok(match path.is_dir() {
        true => Input::Path(path),
        false => Input::File { name, path },
    })
}

/// The real path, if it and all beneath it are folders and plain files inside `root`.
fn confine(root: &Path, path: &Path, name: &str, seen: &mut Vec<PathBuf>) -> ApiResult<PathBuf> {
    let unreadable = |error| {
        ApiError::invalid(format!(
            "cannot read {name:?} in the import folder: {error}"
        ))
    };
    let real = path.canonicalize().map_err(unreadable)?;
    if !real.starts_with(root) {
        return Err(outside(name));
    }
    if !real.is_dir() && !real.is_file() {
        return Err(ApiError::invalid(format!(
            "{name:?} is neither a file nor a folder"
        )));
    }
    if real.is_dir() && !seen.contains(&real) {
        seen.push(real.clone());
        for entry in real.read_dir().map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let name = Path::new(name).join(entry.file_name());
            confine(root, &entry.path(), &name.to_string_lossy(), seen)?;
        }
    }
    Ok(real)
}
