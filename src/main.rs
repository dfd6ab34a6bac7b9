//! The `sumac` command line: arguments in, text out.
//! This file turns a command's result into a message and an exit status.

mod arguments;
mod cli;
mod commands;
mod interrupt;
mod live;
mod output;
mod progress;
mod remote;
mod retry;
mod subject;
mod text;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::CommandFactory;
use cli::Cli;
use output::Output;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = match Cli::read() {
        Ok(cli) => cli,
        Err(status) => return status,
    };
    let mut out = Output::new(cli.globals.json);
    let result = cli.command.run(&cli.globals, &mut out, Cli::command);
    let flushed = out.flush();
    match result.and(flushed.map_err(Into::into)) {
        // At a normal exit the allocator hands its pages back one by one, which is a twentieth of a search's time.
        Ok(()) => signal_hook::low_level::exit(0),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// Whether the reader of standard output has seen all that it wants, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(ingest::Error::Write(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
