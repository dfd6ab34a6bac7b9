//! Where text goes: results to standard output, warnings and errors to standard error.
//! Users' text passes through [`crate::text`] on its way.

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};

use console::{measure_text_width, style};
use serde::Serialize;

use crate::text;

/// Buffered standard output.
pub(crate) struct Output {
    stdout: BufWriter<Stdout>,
    wants_json: bool,
}

impl Output {
    pub(crate) fn new(wants_json: bool) -> Self {
        let stdout = BufWriter::with_capacity(64 << 10, io::stdout());
        Self { stdout, wants_json }
    }

    /// Prints one line of JSON.
    pub(crate) fn json(&mut self, value: &impl Serialize) -> anyhow::Result<()> {
        let json = serde_json::to_string(value)?;
        Ok(writeln!(self, "{}", text::json(&json))?)
    }

    /// Prints `value` as JSON if that is asked for, else the sentence.
    pub(crate) fn report(&mut self, value: &impl Serialize, sentence: &str) -> anyhow::Result<()> {
        if self.wants_json {
            return self.json(value);
        }
        Ok(writeln!(self, "{}", text::line(sentence))?)
    }

    /// Prints rows in aligned columns. The cells may hold users' text.
    pub(crate) fn table(&mut self, rows: &[impl AsRef<[String]>]) -> io::Result<()> {
        let rows = rows.iter().map(AsRef::as_ref);
        let width = |column: usize| {
            let cells = rows
                .clone()
                .map(|row| measure_text_width(&text::line(&row[column])));
            cells.max().unwrap_or(0)
        };
        let columns = rows.clone().map(<[String]>::len).min().unwrap_or(0);
        let widths = Vec::from_iter((0..columns).map(width));
        for row in rows {
            let mut line = String::new();
            for (cell, width) in row.iter().map(|cell| text::line(cell)).zip(&widths) {
                line += &cell;
                line += &" ".repeat(width - measure_text_width(&cell) + 2);
            }
            writeln!(self, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stdout.write(bytes).map_err(name_the_output)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush().map_err(name_the_output)
    }
}

fn name_the_output(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write the output: {error}"))
}

/// Tells the user something that is not a result. A closed standard error is no reason to stop.
pub(crate) fn note(message: impl Display) {
    writeln!(io::stderr(), "{}", text::line(&message.to_string())).ok();
}

/// Warns in the log if the process keeps one, as a server does.
pub(crate) fn warn(message: impl Display) {
    if tracing::dispatcher::has_been_set() {
        tracing::warn!("{}", text::line(&message.to_string()));
    } else {
        labelled(style("warning:").yellow(), message);
    }
}

pub(crate) fn error(message: impl Display) {
    labelled(style("error:").red(), message);
}

fn labelled(label: console::StyledObject<&str>, message: impl Display) {
    let label = label.bold().for_stderr();
    writeln!(io::stderr(), "{label} {}", text::line(&message.to_string())).ok();
}
