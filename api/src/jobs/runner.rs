//! The queue of this server's unfinished jobs, and the thread that runs them one at a time.
//! A job is in memory until its last record is on disk.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use index_core::{DataFolder, Error, Mode, lock};
use ingest::{IndexOptions, Indexed, Input, Progress, Stage};
use jiff::Timestamp;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::import;
use super::record::{Claim, Job, JobStatus, Records};
use crate::http::error::{ApiError, ApiResult};
use crate::http::limits;
use crate::http::state::Shared;
use crate::upkeep::{self, Upkeep};

/// Between tries at an index that another writer has.
const BUSY_PAUSE: Duration = Duration::from_millis(250);

pub(crate) struct Jobs {
    records: Records,
    /// The first is running, or about to.
    queue: Mutex<VecDeque<Arc<Task>>>,
    changed: Condvar,
    places: Arc<Semaphore>,
}

/// A place in the queue, and a folder. It is taken before an upload is read.
pub(super) struct Ticket {
    pub(super) claim: Claim,
    _place: OwnedSemaphorePermit,
}

/// What a job reads.
pub(super) enum Origin {
    Upload { name: String },
    Import { paths: Vec<String> },
}

struct Task {
    ticket: Ticket,
    origin: Origin,
    options: IndexOptions,
    progress: Progress,
    record: Mutex<Job>,
}

impl Task {
    /// The record, with the counters as they stand.
    fn report(&self) -> Job {
        let (mut job, progress) = (lock(&self.record).clone(), &self.progress);
        job.stage = progress.stage().as_str().into();
        let is_in = |stage| progress.stage() == stage && !job.has_ended();
        let (is_reading, is_writing) = (is_in(Stage::Reading), is_in(Stage::Writing));
        let step = progress.steps().current().filter(|_| is_writing);
        job.step = step.map(|step| step.to_string());
        if job.warnings.is_empty() && !job.has_ended() {
            job.warnings
                .extend(progress.disk_warning().map(str::to_owned));
        }
        (job.bytes_read, job.bytes_total) = (progress.bytes_read(), progress.bytes_total());
        job.progress = job.bytes_total.map_or(0.0, |total| {
            (job.bytes_read as f64 / total.max(1) as f64).min(1.0)
        });
        (job.pages, job.pages_per_second) = (progress.pages(), progress.pages_per_second());
        let left = progress.time_left().filter(|_| is_reading);
        job.seconds_left = left.map(|left| left.as_secs_f64());
        job
    }

    /// Moves a queued job on. Of the runner and someone who cancels, only the first succeeds.
    fn leave_queue(&self) -> bool {
        let mut record = lock(&self.record);
        let was_queued = record.status == JobStatus::Queued;
        if was_queued {
            record.status = JobStatus::Running;
        }
        was_queued
    }

    /// Changes the record, on disk before anyone sees it.
    fn amend(&self, change: impl FnOnce(&mut Job)) {
        let mut job = self.report();
        change(&mut job);
        if job.has_ended() {
            (job.finished, job.seconds_left) = (Some(Timestamp::now()), None);
            // First, as it may be what has filled the disk.
            std::fs::remove_file(self.ticket.claim.upload()).ok();
        }
        if let Err(error) = self.ticket.claim.save(&job) {
            tracing::error!(job = job.id, %error, "a job's record is out of date");
        }
        tracing::info!(job = job.id, index = job.index, status = ?job.status, snapshot = job.snapshot, error = job.error, "job");
        *lock(&self.record) = job;
    }

    fn index(&self, state: &Shared) -> ApiResult<Indexed> {
        let name = lock(&self.record).index.clone();
        let index = state.indexes.existing_or_new(&name)?;
        while !self.progress.is_cancelled() {
            let inputs = match &self.origin {
                Origin::Upload { name } => vec![Input::File {
                    name: name.clone(),
                    path: self.ticket.claim.upload(),
                }],
                // Again, since links may have changed while the job waited.
                Origin::Import { paths } => import::resolve_all(&state.options, paths)?,
            };
            match ingest::index(&index, inputs, &self.options, &self.progress) {
                Err(ingest::Error::Index(Error::Busy(_))) => std::thread::sleep(BUSY_PAUSE),
                indexed => return Ok(indexed?),
            }
        }
        Err(Error::Cancelled.into())
    }

    fn run(&self, state: &Shared) {
        self.amend(|job| job.started = Some(Timestamp::now()));
        let ended = catch_unwind(AssertUnwindSafe(|| self.index(state)));
        // A client has parameters in place of flags, and names files from the import folder down.
        let for_client = |message: &str| {
            let message = message
                .replace("--allow-truncated", "allow_truncated")
                .replace("--max-removed", "max_removed");
            let root = state.options.import_dir.as_ref();
            match root.filter(|root| root.parent().is_some()) {
                Some(root) => message.replace(&*root.join("").to_string_lossy(), ""),
                None => message,
            }
        };
        let ended = ended.unwrap_or_else(|_| Err(ApiError::panicked()));
        self.amend(|job| match ended {
            Ok(indexed) => {
                let (outcome, mut warnings) = (indexed.outcome, indexed.warnings);
                job.status = JobStatus::Succeeded;
                let held = outcome.documents + outcome.changes.removed - outcome.changes.added;
                if state.options.keep.is_some() && outcome.changes.removed * 2 > held {
                    warnings.push(upkeep::sparing_notice(outcome.snapshot, &state.options));
                }
                job.warnings = warnings.iter().map(|warning| for_client(warning)).collect();
                (job.snapshot, job.result) = (Some(outcome.snapshot.0), Some(outcome));
            }
            Err(_) if state.is_stopping() => job.interrupt(),
            Err(_) if self.progress.is_cancelled() => job.status = JobStatus::Cancelled,
            Err(error) => {
                job.status = JobStatus::Failed;
                job.error = Some(for_client(&error.message));
                job.error_code = Some(error.code.into());
            }
        });
    }
}

impl Jobs {
    pub(crate) fn new(data: &DataFolder) -> Self {
        Self {
            records: Records(data.path().join("jobs")),
            queue: Mutex::default(),
            changed: Condvar::new(),
            places: Arc::new(Semaphore::new(limits::JOBS)),
        }
    }

    pub(super) fn ticket(&self) -> ApiResult<Ticket> {
        let _place = self.places.clone().try_acquire_owned()?;
        Ok(Ticket {
            claim: self.records.claim()?,
            _place,
        })
    }

    /// Queues a job, once its record is durable.
    pub(super) fn submit(
        &self,
        ticket: Ticket,
        index: String,
        origin: Origin,
        options: IndexOptions,
    ) -> ApiResult<Job> {
        let job = Job {
            id: ticket.claim.id,
            index,
            update: options.mode == Mode::Update,
            inputs: match &origin {
                Origin::Upload { name } => vec![name.clone()],
                Origin::Import { paths } => paths.clone(),
            },
            stage: Stage::Waiting.as_str().into(),
            created: Timestamp::now(),
            ..Job::default()
        };
        ticket.claim.save(&job)?;
        let task = Task {
            ticket,
            origin,
            options,
            progress: Progress::new(),
            record: Mutex::new(job.clone()),
        };
        lock(&self.queue).push_back(Arc::new(task));
        self.changed.notify_all();
        Ok(job)
    }

    fn task(&self, id: u64) -> Option<Arc<Task>> {
        lock(&self.queue)
            .iter()
            .find(|task| task.ticket.claim.id == id)
            .cloned()
    }

    fn remove(&self, task: &Arc<Task>) {
        lock(&self.queue).retain(|other| !Arc::ptr_eq(other, task));
    }

    pub(super) fn get(&self, id: u64) -> ApiResult<Job> {
        let job = self
            .task(id)
            .map(|task| task.report())
            .or_else(|| self.records.load(id));
        job.ok_or_else(|| ApiError::not_found(format!("there is no job {id}")))
    }

    /// Newest first.
    pub(super) fn list(&self) -> impl Iterator<Item = Job> {
        self.records
            .ids()
            .into_iter()
            .filter_map(|id| self.get(id).ok())
    }

    /// A queued job ends at once, a running one soon, and one that has ended stays as it is.
    pub(super) fn cancel(&self, id: u64) -> ApiResult<Job> {
        let Some(task) = self.task(id) else {
            return match self.get(id)? {
                job if job.has_ended() => Ok(job),
                _ => Err(ApiError::invalid(format!(
                    "job {id} belongs to another server on this data folder"
                ))),
            };
        };
        task.progress.cancel();
        if task.leave_queue() {
            task.amend(|job| job.status = JobStatus::Cancelled);
            self.remove(&task);
        }
        Ok(task.report())
    }

    /// Tells the running job and any compaction to give up, and [`work`] to return.
    pub(crate) fn stop(&self, state: &Shared) {
        let queue = lock(&self.queue);
        state.stop();
        queue.iter().for_each(|task| task.progress.cancel());
        self.changed.notify_all();
    }

    /// The next job, if one comes within `patience`.
    fn next(&self, state: &Shared, patience: Duration) -> Option<Arc<Task>> {
        let is_idle = |queue: &mut VecDeque<_>| queue.is_empty() && !state.is_stopping();
        let (queue, _) = self
            .changed
            .wait_timeout_while(lock(&self.queue), patience, is_idle)
            .ok()?;
        queue.front().filter(|_| !state.is_stopping()).cloned()
    }
}

/// Runs jobs and upkeep until the server stops. The jobs still queued then read as interrupted.
pub(crate) fn work(state: &Shared, jobs: &Jobs) {
    let mut upkeep = Upkeep::default();
    jobs.records.sweep();
    while !state.is_stopping() {
        if catch_unwind(AssertUnwindSafe(|| upkeep.round(state))).is_err() {
            tracing::error!("upkeep met a fault in Sumac");
        }
        if let Some(task) = jobs.next(state, upkeep::INTERVAL) {
            if task.leave_queue() {
                task.run(state);
            }
            jobs.remove(&task);
            jobs.records.sweep();
        }
    }
    lock(&jobs.queue).clear();
}
