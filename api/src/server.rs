//! The listening socket and its connections, from binding to draining.
//! The runtime is the server's own, so callers need not be asynchronous.

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;
use tokio::sync::watch;
use tokio::time::timeout;

use crate::http::base_path;
use crate::http::connections::Place;
use crate::http::guard::{Guard, Writes};
use crate::http::limits;
use crate::http::state::{AppState, Shared};
use crate::jobs;
use crate::router;
use crate::{ServerError, ServerOptions};

/// A server that has its address, and answers once it is run.
///
/// ```
/// use sumac_api::{Server, ServerOptions};
///
/// let folder = tempfile::tempdir()?;
/// let mut options = ServerOptions::new(index_core::DataFolder::new(folder.path()));
/// options.listen = "127.0.0.1:0".into();
/// let server = Server::bind(options)?;
/// assert!(server.address().port() > 0 && !server.is_read_only());
/// server.run_until(async {})?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    state: AppState,
    jobs: Arc<jobs::Jobs>,
    router: Router,
}

impl Server {
    /// Checks the options and takes the address. Clients that connect wait until the server runs.
    pub fn bind(mut options: ServerOptions) -> Result<Self, ServerError> {
        options.threads = options.threads.max(1);
        options.base_path =
            base_path::normalise(&options.base_path).map_err(ServerError::Invalid)?;
        if let Err(error) = options.data.index(&options.index) {
            return Err(ServerError::Invalid(error.to_string()));
        }
        if let Some(folder) = &mut options.import_dir {
            let real = folder.read_dir().and_then(|_| folder.canonicalize());
            *folder = real.map_err(|error| {
                ServerError::Invalid(format!("cannot import from {}: {error}", folder.display()))
            })?;
        }
        let listener = TcpListener::bind(&options.listen).map_err(|cause| ServerError::Listen {
            address: options.listen.clone(),
            cause,
        })?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;
        let guard = Guard::new(&options, address).map_err(ServerError::Invalid)?;
        let state = Arc::new(Shared::new(options, guard));
        let jobs = Arc::new(jobs::Jobs::new(&state.options.data));
        let router = router::router(state.clone(), jobs.clone()).map_err(ServerError::Invalid)?;
        Ok(Self {
            listener,
            address,
            state,
            jobs,
            router,
        })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The prefix of its links, such as `/wiki`. Empty for none.
    pub fn base_path(&self) -> &str {
        &self.state.options.base_path
    }

    /// The default index, which need not exist. Writes through this value take turns with the server's own.
    pub fn index(&self) -> Result<Arc<index_core::Index>, ServerError> {
        let index = self
            .state
            .indexes
            .existing_or_new(&self.state.options.index);
        index.map_err(|error| ServerError::Invalid(error.message))
    }

    /// Whether it refuses all writes, as it does when other machines can reach it and it has no token.
    pub fn is_read_only(&self) -> bool {
        self.state.guard.writes == Writes::Refused
    }

    /// Serves until SIGTERM or Ctrl-C, then finishes the requests in flight.
    pub fn run(self) -> Result<(), ServerError> {
        self.run_until(stop_signal())
    }

    /// Serves until `stop` is ready, then finishes the requests in flight. A running job is interrupted.
    pub fn run_until(self, stop: impl Future<Output = ()>) -> Result<(), ServerError> {
        let runtime = tokio::runtime::Builder::new_multi_thread()
            // These threads only move bytes; the queues do the work.
            .worker_threads(self.state.options.threads.div_ceil(2))
            .thread_name("sumac-http")
            .enable_all()
            .build()?;
        let (state, jobs) = (self.state.clone(), self.jobs.clone());
        std::thread::scope(|scope| {
            let runner = std::thread::Builder::new().name("sumac-jobs".into());
            runner.spawn_scoped(scope, || jobs::work(&state, &jobs))?;
            let served = runtime.block_on(self.serve(stop));
            jobs.stop(&state);
            runtime.shutdown_timeout(limits::DRAIN);
            Ok(served?)
        })
    }

    async fn serve(self, stop: impl Future<Output = ()>) -> io::Result<()> {
        let listener = tokio::net::TcpListener::from_std(self.listener)?;
        let (connections, stopping) = (&self.state.connections, watch::Sender::new(()));
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new())
            .header_read_timeout(limits::PATIENCE)
            .max_buf_size(limits::HEAD_BYTES);
        let mut stop = pin!(stop);
        loop {
            let accept = async {
                let (stream, _) = listener.accept().await?;
                io::Result::Ok((stream, connections.admit().await))
            };
            let accepted = tokio::select! {
                biased;
                () = &mut stop => break,
                accepted = accept => accepted,
            };
            match accepted {
                Ok((stream, place)) => {
                    stream.set_nodelay(true).ok();
                    let service = TowerToHyperService::new(self.router.clone());
                    let connection = http.serve_connection(TokioIo::new(stream), service);
                    let watcher = stopping.subscribe();
                    tokio::spawn(serve_connection(connection, watcher, place));
                }
                Err(error) => {
                    // Most likely there are no file descriptors left, until a connection ends.
                    tracing::warn!(%error, "cannot accept a connection");
                    tokio::time::sleep(Duration::from_millis(100)).await;
                }
            }
        }
        drop(listener);
        self.jobs.stop(&self.state);
        tracing::info!(connections = stopping.receiver_count(), "stopping");
        stopping.send_replace(());
        if timeout(limits::DRAIN, stopping.closed()).await.is_err() {
            tracing::warn!("some requests did not end in time, and were cut off");
        }
        Ok(())
    }
}

/// Answers a connection's requests until it ends, or the server stops. It holds `stopping` while a request may be in flight.
async fn serve_connection(
    mut connection: http1::Connection<TokioIo<TcpStream>, TowerToHyperService<Router>>,
    mut stopping: watch::Receiver<()>,
    mut place: Place,
) {
    let must_close = async {
        tokio::select! {
            _ = stopping.changed() => false,
            _ = &mut place.evicted => true,
        }
    };
    let mut was_evicted = false;
    let ended = tokio::select! {
        ended = &mut connection => ended,
        evicted = must_close => {
            was_evicted = evicted;
            std::pin::Pin::new(&mut connection).graceful_shutdown();
            (&mut connection).await
        }
    };
    drop(stopping);
    match ended {
        Ok(()) if was_evicted => {}
        Ok(()) => {
            let stream = connection.into_parts().io.into_inner();
            linger(stream).await;
        }
        Err(error) => tracing::debug!(%error, "connection ended"),
    }
}

/// Discards the rest of a refused body. Closing on it would reset the connection,
/// and a client that sends before it reads would never learn why.
async fn linger(mut stream: TcpStream) {
    let mut discarded = vec![0; 16 << 10];
    let discard = async {
        while let Ok(Ok(1..)) = timeout(limits::LINGER, stream.read(&mut discarded)).await {}
    };
    timeout(limits::PATIENCE, discard).await.ok();
}

/// Never ready if signals cannot be caught; they then end the process as usual.
async fn stop_signal() {
    #[cfg(unix)]
    let terminated = async {
        use tokio::signal::unix::{SignalKind, signal};
        signal(SignalKind::terminate()).ok()?.recv().await
    };
    #[cfg(not(unix))]
    let terminated = async { None };
    tokio::select! {
        Some(()) = terminated => {}
        Ok(()) = tokio::signal::ctrl_c() => {}
        else => std::future::pending().await,
    }
}
