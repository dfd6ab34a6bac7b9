//! The reading of the command line as a whole.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Args, CommandFactory, FromArgMatches};

use crate::arguments::Globals;
use crate::commands::Command;
use crate::text;

/// A search engine for wikis that keeps every version searchable
#[derive(clap::Parser)]
#[command(
    name = "sumac",
    version,
    after_help = "Examples:
  sumac serve --demo
  sumac index enwiki-latest-pages-articles.xml.bz2
  sumac search 'ada lovelace'"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) globals: Globals,
}

impl Cli {
    /// Reads the process's arguments. On wrong usage or `--help`, prints and gives the exit status.
    pub(crate) fn read() -> Result<Self, ExitCode> {
        let arguments = Vec::from_iter(std::env::args_os());
        let parse = |command: clap::Command| {
            let shielded = shield_operands(&command, arguments.clone());
            command.try_get_matches_from(shielded)
        };
        // Describing every command slows a short search, so that is tried without the others. Messages come from the whole.
        let search_alone = Globals::augment_args(clap::Command::new("sumac"))
            .subcommand(Command::search())
            .subcommand_required(true);
        parse(search_alone)
            .or_else(|_| parse(Self::command()))
            .and_then(|matches| Self::from_arg_matches(&matches))
            .map_err(|error| {
                // The message quotes the arguments.
                let is_harmful =
                    |word: &OsString| word.to_string_lossy().contains(text::is_harmful);
                if error.use_stderr() && arguments.iter().any(is_harmful) {
                    write!(io::stderr(), "{}", text::lines(&error.to_string())).ok();
                } else {
                    error.print().ok();
                }
                ExitCode::from(if error.use_stderr() { 2 } else { 0 })
            })
    }
}

/// Moves the operands of the commands that take users' words behind a `--`, so that `-word` is
/// a word wherever it stands, while `--limit` stays an option and `--limti` an error.
fn shield_operands(root: &clap::Command, arguments: Vec<OsString>) -> Vec<OsString> {
    let mut rest = arguments.iter();
    let mut options = Vec::from_iter(rest.next());
    let (mut operands, mut command) = (Vec::new(), None::<&clap::Command>);
    while let Some(argument) = rest.next() {
        let word = argument.to_string_lossy();
        if word == "--" {
            operands.extend(rest.by_ref());
        } else if let Some(long) = word.strip_prefix("--") {
            let mut known = command
                .into_iter()
                .chain([root])
                .flat_map(clap::Command::get_arguments);
            options.push(argument);
            if known.any(|arg| arg.get_long() == Some(long) && arg.get_action().takes_values()) {
                match rest.next() {
                    Some(value) => options.push(value),
                    None => return arguments,
                }
            }
        } else if word == "-h" {
            options.push(argument);
        } else if command.is_some() {
            operands.push(argument);
        } else if matches!(
            &*word,
            "search" | "ask" | "get" | "delete" | "trend" | "versions"
        ) {
            command = root.find_subcommand(argument);
            options.push(argument);
        } else {
            return arguments;
        }
    }
    let options = options.into_iter().cloned().chain(["--".into()]);
    options.chain(operands.into_iter().cloned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shielded(line: &str) -> String {
        let arguments = shield_operands(&Cli::command(), line.split(' ').map(Into::into).collect());
        arguments.join(" ".as_ref()).into_string().unwrap()
    }

    #[test]
    fn definitions_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn every_command_has_examples() {
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().map(ToString::to_string);
            let example = format!("sumac {}", command.get_name());
            assert!(
                help.is_some_and(|help| help.contains(&example)),
                "{example}"
            );
        }
    }

    #[test]
    fn words_with_a_dash_become_operands_and_options_keep_their_values() {
        assert_eq!(
            shielded("sumac --data search search -a --min-score -1 b --count -hat -- --c"),
            "sumac --data search search --min-score -1 --count -- -a b -hat --c"
        );
        assert_eq!(shielded("sumac index - search"), "sumac index - search");
    }
}
