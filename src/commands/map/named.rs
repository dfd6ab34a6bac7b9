//! Options that are passed on by name, as a route passes on its parameters.

use std::marker::PhantomData;

use clap::{Arg, ArgMatches, Command};

/// A list of options.
pub(super) trait Names {
    /// Each option's name, the name of its value, and its help.
    const OPTIONS: &[[&str; 3]];
}

/// The options that were given, with `_` for `-` in their names.
pub(super) struct Named<N>(pub(super) Vec<(String, String)>, PhantomData<N>);

impl<N: Names> clap::Args for Named<N> {
    fn augment_args(command: Command) -> Command {
        command.args(N::OPTIONS.iter().map(|&[name, value, help]| {
            Arg::new(name)
                .long(name)
                .value_name(value)
                .help(help)
                .allow_negative_numbers(true)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<N: Names> clap::FromArgMatches for Named<N> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |&[name, ..]: &[&str; 3]| {
            let value = matches.get_one::<String>(name)?;
            Some((name.replace('-', "_"), value.clone()))
        };
        let options = N::OPTIONS.iter().filter_map(given).collect();
        Ok(Self(options, PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|named| *self = named)
    }
}
