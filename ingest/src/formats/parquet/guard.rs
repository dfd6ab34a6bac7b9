//! The `parquet` crate meets some kinds of damage with a panic.
//! Here that becomes an error like any other, and prints nothing.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use parquet::errors::ParquetError;

use crate::error::Fault;
use crate::source::container::faults::corrupt;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn damaged(detail: impl std::fmt::Display) -> Fault {
    corrupt("Parquet", detail)
}

/// Runs a call into the crate. After an error, what it worked on must not be used again.
pub(super) fn guarded<T>(call: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, Fault> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                report(panic);
            }
        }));
    });
    IS_GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(call));
    IS_GUARDED.set(false);
    match outcome {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(ParquetError::External(ref error)))
            if let Some(fault) = error.downcast_ref().and_then(Fault::inside) =>
        {
            Err(fault.clone())
        }
        Ok(Err(error)) => {
            let detail = error.to_string();
            let detail = detail.trim_start_matches("Parquet error: ");
            Err(damaged(format_args!("{detail:.200}")))
        }
        Err(_) => Err(damaged(
            "it cannot be decoded, or has a type that is not supported",
        )),
    }
}
