//! Pipes a made-up dump into `sumac index`, and takes the time, the processor's time and the memory of each step.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use crate::dump::Dump;
use crate::terminal::Terminal;

/// Seconds since the start, or in one step.
#[derive(Clone, Copy, Default)]
pub struct Times {
    pub wall: f64,
    /// Of the whole process, of its main thread, and of the generator.
    pub working: f64,
    pub caller: f64,
    pub generator: f64,
}

pub struct Build {
    pub steps: Vec<(String, Times)>,
    /// The most anonymous memory of the process.
    pub memory: f64,
    /// The most that the disk's free space fell.
    pub disk: f64,
    threads: f64,
}

impl Build {
    /// A step's seconds without the generator's share, which is what it took of the cores that the build could use.
    pub fn net(&self, times: &Times) -> f64 {
        let idle_cores =
            thread::available_parallelism().map_or(1, usize::from) as f64 - self.threads;
        times.wall
            - if idle_cores > 0.0 {
                0.0
            } else {
                times.generator / self.threads
            }
    }

    pub fn seconds(&self) -> f64 {
        self.steps.iter().map(|(_, times)| self.net(times)).sum()
    }

    /// The seconds of a step that more cores would not shorten: the caller's own work, or the time that a core stood idle.
    pub fn serial(&self, times: &Times) -> f64 {
        let net = self.net(times);
        (self.threads * net - times.working)
            .max(times.caller)
            .clamp(0.0, net)
    }
}

/// The seconds that a process or a thread has run, from its folder under `/proc`.
fn processor_time(folder: &Path) -> Option<f64> {
    let stat = fs::read_to_string(folder.join("stat")).ok()?;
    let ticks = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(2);
    Some(
        ticks
            .filter_map(|ticks| ticks.parse::<f64>().ok())
            .sum::<f64>()
            / 100.0,
    )
}

fn free_disk(folder: &Path) -> f64 {
    let disk = rustix::fs::statvfs(folder).expect("scratch is on a disk");
    (disk.f_bavail * disk.f_frsize) as f64
}

/// Indexes every `step`th page. With a step above one it is an update, to the second revision.
pub fn run(folder: &Path, dump: &Dump<'_>, step: usize, threads: usize) -> Build {
    if step == 1 {
        engines::clear(folder);
    }
    let (reader, writer) = io::pipe().expect("a pipe can be made");
    rustix::pipe::fcntl_setpipe_size(&writer, 1 << 20).expect("the pipe can be widened");
    let (terminal, screen) = Terminal::open();
    let child = Command::new(harness::sumac())
        .args(["index", "-", "--threads", &threads.to_string(), "--data"])
        .arg(folder)
        .args((step > 1).then_some("--update"))
        .env("TERM", "xterm")
        .stdin(reader)
        .stdout(Stdio::null())
        .stderr(screen)
        .spawn()
        .expect("sumac starts");
    let (sender, receiver) = std::sync::mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(move || {
            let own = fs::canonicalize("/proc/thread-self").expect("this suite needs Linux");
            sender.send(own).expect("it is awaited");
            dump.write(step, 1 + u64::from(step > 1), writer)
                .expect("the dump is read");
        });
        let generator = receiver.recv().expect("it was sent");
        watch(child, terminal, &generator, folder, threads)
    })
}

fn watch(
    mut child: Child,
    mut terminal: Terminal,
    generator: &Path,
    folder: &Path,
    threads: usize,
) -> Build {
    let (start, id, free) = (Instant::now(), child.id(), free_disk(folder));
    let process = PathBuf::from(format!("/proc/{id}"));
    let read = |before: Times| Times {
        wall: start.elapsed().as_secs_f64(),
        working: processor_time(&process).expect("it has not been reaped"),
        caller: processor_time(&process.join(format!("task/{id}"))).unwrap_or(before.caller),
        // The generator's folder goes when it ends.
        generator: processor_time(generator).unwrap_or(before.generator),
    };
    let mut build = Build {
        steps: Vec::new(),
        memory: 0.0,
        disk: 0.0,
        threads: threads as f64,
    };
    let mut before = Times::default();
    loop {
        thread::sleep(Duration::from_millis(20));
        let (name, now) = (terminal.step().unwrap_or("reading"), read(before));
        if build.steps.last().is_none_or(|(last, _)| last != name) {
            build.steps.push((name.to_owned(), Times::default()));
        }
        let (_, times) = build.steps.last_mut().expect("one was pushed");
        times.wall += now.wall - before.wall;
        times.working += now.working - before.working;
        times.caller += now.caller - before.caller;
        times.generator += now.generator - before.generator;
        before = now;
        build.memory = build.memory.max(harness::anonymous_memory(id));
        build.disk = build.disk.max(free - free_disk(folder));
        if let Some(status) = child.try_wait().expect("it is our child") {
            assert!(status.success(), "sumac failed: {}", terminal.text());
            return build;
        }
    }
}
