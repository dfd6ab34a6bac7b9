//! The open indexes, or the open maps: one value for each name, so that its writers take turns.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use index_core::subject::Subject;
use index_core::{DataFolder, lock};

use crate::http::error::{ApiError, ApiResult};

pub(crate) struct Registry<T> {
    data: DataFolder,
    /// Those known to exist.
    open: Mutex<HashMap<String, Arc<T>>>,
    /// Also those that a first write is making, whose writers must take turns as well.
    in_use: Mutex<HashMap<String, Weak<T>>>,
}

impl<T: Subject> Registry<T> {
    pub(crate) fn new(data: &DataFolder) -> Self {
        Self {
            data: data.clone(),
            open: Mutex::default(),
            in_use: Mutex::default(),
        }
    }

    /// The value for one that exists. It may touch the disk.
    pub(crate) fn existing(&self, name: &str) -> ApiResult<Arc<T>> {
        if let Some(found) = lock(&self.open).get(name) {
            return Ok(found.clone());
        }
        let found = self.existing_or_new(name)?;
        // A damaged one exists: `verify` and deletion must reach it.
        if let Ok(false) = found.history().exists() {
            return Err(ApiError::not_found(format!(
                "there is no {} named {name:?}",
                found.noun()
            )));
        }
        lock(&self.open).insert(name.to_owned(), found.clone());
        Ok(found)
    }

    /// The value for one that the caller may be about to make.
    pub(crate) fn existing_or_new(&self, name: &str) -> ApiResult<Arc<T>> {
        let mut in_use = lock(&self.in_use);
        if let Some(found) = in_use.get(name).and_then(Weak::upgrade) {
            return Ok(found);
        }
        let made = Arc::new(T::open(&self.data, name)?);
        in_use.retain(|_, held| held.strong_count() > 0);
        in_use.insert(name.to_owned(), Arc::downgrade(&made));
        Ok(made)
    }

    pub(crate) fn all_open(&self) -> HashMap<String, Arc<T>> {
        lock(&self.open).clone()
    }

    /// Lets go of a deleted one's files.
    pub(crate) fn forget(&self, name: &str) {
        let _unmapped_after_the_lock = lock(&self.open).remove(name);
    }
}
