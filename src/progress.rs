//! Progress on standard error, drawn only where that is a terminal.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use index_core::{Steps, WriteOptions};
use indicatif::{HumanBytes, HumanCount, HumanDuration, ProgressBar, ProgressStyle};
use ingest::{Progress, Stage};

use crate::text::counted;
use crate::{interrupt, output};

const FRAME: Duration = Duration::from_millis(100);

/// Does `work`, and shows bytes, pages per second and time left while it reads, and then each step of the writing.
pub(crate) fn with_bar<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    let has_warned = AtomicBool::new(false);
    let draw = |bar: &ProgressBar| {
        if let Some(warning) = progress.disk_warning()
            && !has_warned.swap(true, Relaxed)
        {
            bar.suspend(|| output::warn(warning));
        }
        draw(bar, progress);
    };
    animate(draw, work)
}

/// Does a write that reads no input, and shows its steps. Ctrl-C stops it tidily.
pub(crate) fn with_steps<T>(
    doing: &str,
    options: &WriteOptions,
    work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> T,
) -> T {
    let cancelled = Arc::new(AtomicBool::new(false));
    let draw = |bar: &ProgressBar| spin(bar, with_step(doing, &options.steps));
    interrupt::tidily(&cancelled, || {
        animate(draw, || work(&|| cancelled.load(Relaxed)))
    })
}

fn with_step(doing: &str, steps: &Steps) -> String {
    steps
        .current()
        .map_or_else(|| doing.to_owned(), |step| format!("{doing}: {step}"))
}

/// Does `work`, whose length is not known, and shows that it goes on.
pub(crate) fn with_spinner<T>(doing: &str, work: impl FnOnce() -> T) -> T {
    animate(|bar| spin(bar, doing.to_owned()), work)
}

/// As [`with_spinner`], but `work` can change the words.
pub(crate) fn with_status<T>(first: &str, work: impl FnOnce(&dyn Fn(String)) -> T) -> T {
    let status = Mutex::new(first.to_owned());
    let status = || status.lock().expect("nothing panics while holding it");
    animate(
        |bar| spin(bar, status().clone()),
        || work(&|words| *status() = words),
    )
}

/// Does a download, which reports the bytes that it has, and its whole size if that is known.
pub(crate) fn with_transfer<T>(
    label: &str,
    work: impl FnOnce(&dyn Fn(u64, Option<u64>)) -> T,
) -> T {
    let (done, total) = (AtomicU64::new(0), AtomicU64::new(0));
    let draw = |bar: &ProgressBar| match (done.load(Relaxed), total.load(Relaxed)) {
        (done, 0) => spin(bar, format!("{label}, {}", HumanBytes(done))),
        (done, total) => {
            let is_first = bar.length().is_none();
            fill(bar, done, total, "{bytes_per_sec}, {eta} left, {msg}");
            // What an earlier run downloaded says nothing of the speed.
            if is_first {
                bar.reset_eta();
            }
            bar.set_message(label.to_owned());
        }
    };
    animate(draw, || {
        work(&|bytes, size| {
            done.store(bytes, Relaxed);
            total.store(size.unwrap_or(0), Relaxed);
        })
    })
}

fn animate<T>(draw: impl Fn(&ProgressBar) + Send, work: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        // Dropping the sender ends the drawing, also when the work panics.
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let bar = match io::stderr().is_terminal() {
                true => ProgressBar::no_length(),
                false => ProgressBar::hidden(),
            };
            while ended.recv_timeout(FRAME) == Err(RecvTimeoutError::Timeout) {
                draw(&bar);
            }
            bar.finish_and_clear();
        });
        work()
    })
}

fn draw(bar: &ProgressBar, progress: &Progress) {
    let pages = counted(progress.pages(), "page");
    let rate = HumanCount(progress.pages_per_second() as u64);
    let read = progress.bytes_read();
    match (progress.stage(), progress.bytes_total()) {
        _ if progress.is_cancelled() => spin(bar, "Stopping. Ctrl-C again stops at once".into()),
        (Stage::Writing | Stage::Done, _) => {
            let doing = format!("Writing the index of {pages}");
            spin(bar, with_step(&doing, progress.steps()));
        }
        (_, None) => spin(
            bar,
            format!("{}, {pages}, {rate} pages/s", HumanBytes(read)),
        ),
        (_, Some(total)) => {
            let left = progress
                .time_left()
                .map(|left| format!(", {:#} left", HumanDuration(left)));
            fill(bar, read, total, "{msg}");
            bar.set_message(format!("{rate} pages/s{}", left.unwrap_or_default()));
        }
    }
}

/// Shows `done` of `total` bytes, and then the template `rest`.
fn fill(bar: &ProgressBar, done: u64, total: u64, rest: &str) {
    let bytes = "{wide_bar:.cyan/dim} {bytes} of {total_bytes}";
    set_template(bar, &format!("{bytes}, {rest}"));
    bar.update(|state| {
        state.set_len(total);
        state.set_pos(done);
    });
}

fn spin(bar: &ProgressBar, message: String) {
    set_template(bar, "{spinner:.cyan} {msg} ({elapsed})");
    bar.set_message(message);
    bar.tick();
}

fn set_template(bar: &ProgressBar, template: &str) {
    bar.set_style(ProgressStyle::with_template(template).expect("the templates are well formed"));
}
