//! From the words that were typed to the arguments, or to an error that says what to type.

use std::ffi::OsString;

use clap::FromArgMatches;
use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};

use super::args::{Cli, command};
use super::terminal::printable;

/// Exits, as clap does, after `--help` and `--version` and on bad usage.
pub(super) fn arguments(words: Vec<OsString>) -> Cli {
    let matches = command().try_get_matches_from(shield_negative_value(words));
    let cli = matches.and_then(|matches| Cli::from_arg_matches(&matches));
    cli.unwrap_or_else(|error| mended(error).exit())
}

/// Clap repeats what was typed as it is, and offers `--` as a way to pass any word, which here
/// would run that word as a program.
fn mended(mut error: clap::Error) -> clap::Error {
    for kind in [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand]
    {
        if let Some(ContextValue::String(text)) = error.get(kind) {
            error.insert(kind, ContextValue::String(printable(text)));
        }
    }
    error.remove(ContextKind::Suggested);
    let tips: &[&str] = match (error.kind(), error.get(ContextKind::InvalidArg)) {
        (ErrorKind::UnknownArgument, Some(ContextValue::String(word)))
            if !word.starts_with('-') =>
        {
            &[
                "a program to run goes last, after ` -- `",
                "a list has commas and no spaces, as in --falling a,b; a formula goes in quotes",
            ]
        }
        (ErrorKind::UnknownArgument, Some(ContextValue::String(word)))
            if word == "--at-least" || word == "--at-most" =>
        {
            &["a threshold goes after `frontier`, `count`, `cheapest`, `minimize` or `maximize`"]
        }
        _ => return error,
    };
    error.insert(
        ContextKind::Suggested,
        ContextValue::StyledStrs(tips.iter().map(StyledStr::from).collect()),
    );
    error
}

/// Puts a space before a negative VALUE, since clap would take `-inf` or `-1e-3` for flags.
fn shield_negative_value(mut words: Vec<OsString>) -> Vec<OsString> {
    let cli = command();
    let verb = words.get(1).filter(|&verb| verb == "find" || verb == "plan");
    let Some(verb) = verb.and_then(|verb| cli.find_subcommand(verb)) else { return words };
    let options = verb.get_arguments().filter(|arg| arg.get_action().takes_values());
    let options: Vec<OsString> = options
        .flat_map(|arg| {
            [
                arg.get_long().map(|name| format!("--{name}")),
                arg.get_short().map(|c| format!("-{c}")),
            ]
        })
        .filter_map(|option| Some(option?.into()))
        .collect();
    for i in 2..words.iter().position(|word| word == "--").unwrap_or(words.len()) {
        let Some(word) = words[i].to_str() else { continue };
        if word.starts_with('-') && word.parse::<f64>().is_ok() && !options.contains(&words[i - 1])
        {
            words[i] = format!(" {word}").into();
        }
    }
    words
}
