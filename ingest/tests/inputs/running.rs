use std::io;
use std::sync::Barrier;

use sumac_ingest::{Error, Inputs, Namespaces, Progress, ReadOptions, Stage, extract};

use crate::samples::*;

fn open(options: &ReadOptions) -> Inputs {
    Inputs::open([input(long_dump(300))], options).unwrap()
}

#[test]
fn progress_ends_at_the_totals() {
    let progress = Progress::new();
    assert_eq!(
        (progress.stage(), progress.time_left()),
        (Stage::Waiting, None)
    );
    extract(open(&options()), &progress, io::sink()).unwrap();
    let size = long_dump(300).len() as u64;
    assert_eq!(
        (progress.bytes_read(), progress.bytes_total()),
        (size, Some(size))
    );
    assert_eq!((progress.pages(), progress.stage()), (300, Stage::Done));
    assert!(progress.time_left().unwrap().is_zero());
}

#[test]
fn cancelling_stops_the_run_early() {
    let progress = Progress::new();
    let result = open(&options()).read(
        &progress,
        || (),
        |(), _| {
            progress.cancel();
            Ok(())
        },
    );
    assert!(matches!(result, Err(Error::Cancelled)));
    assert!(progress.pages() < 100);
}

#[test]
fn all_threads_consume_at_once() {
    let together = Barrier::new(3);
    let result = open(&options()).read(
        &Progress::new(),
        || false,
        |has_met, _| {
            if !std::mem::replace(has_met, true) {
                together.wait();
            }
            Ok::<_, Error>(())
        },
    );
    assert_eq!(result.unwrap().0, [true; 3]);
}

#[test]
fn one_thread_is_the_callers_own() {
    let mut options = options();
    options.threads = 1;
    let thread = || std::thread::current().id();
    let result = open(&options).read(&Progress::new(), thread, |_, _| Ok::<_, Error>(()));
    assert_eq!(result.unwrap().0, [thread()]);
}

#[test]
fn a_failure_to_write_ends_the_run() {
    let result = extract(open(&options()), &Progress::new(), &mut [0; 5000][..]);
    assert!(matches!(result, Err(Error::Write(_))));
}

#[test]
#[should_panic(expected = "in the consumer")]
fn a_panic_reaches_the_caller() {
    let _ = open(&options()).read(
        &Progress::new(),
        || (),
        |(), batch| {
            assert_ne!(batch.sequence, 3, "in the consumer");
            Ok::<_, Error>(())
        },
    );
}

#[test]
fn namespaces_parse_and_print() {
    assert_eq!("14, 0".parse::<Namespaces>().unwrap().to_string(), "0,14");
    assert_eq!("All".parse::<Namespaces>().unwrap(), Namespaces::ALL);
    assert!(
        "0,Talk"
            .parse::<Namespaces>()
            .unwrap_err()
            .to_string()
            .contains("\"Talk\"")
    );
    assert!("".parse::<Namespaces>().is_err());
}
