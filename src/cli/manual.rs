//! Shell completions and the manual page, both made from the arguments' definitions.

use clap::{Arg, Command};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, italic, roman};

use super::args::command;

pub(super) fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(), "monoseek", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page for all verbs: they share nearly every option.
pub(super) fn man_page() -> String {
    let mut cli = command().disable_help_subcommand(true);
    cli.build();
    let mut head = Vec::new();
    let man = Man::new(cli.clone());
    let sections = [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_description_section,
    ];
    for section in sections {
        section(&man, &mut head).expect("a vector takes any write");
    }

    let mut body = Roff::new();
    verbatim(&mut body, &cli);
    body.control("SH", ["COMMANDS"]);
    for verb in cli.get_subcommands() {
        body.control("SS", [verb.get_name()]);
        body.text([roman(verb.get_about().map(ToString::to_string).unwrap_or_default())]);
        let own = verb.get_arguments().filter(|arg| arg.get_help_heading().is_none());
        own.filter(|arg| arg.get_id() != "help").for_each(|arg| option(&mut body, arg));
        verbatim(&mut body, verb);
    }
    body.control("SH", ["OPTIONS"]);
    let frontier = cli.find_subcommand("frontier").expect("it is a verb");
    let mut shared: Vec<_> =
        frontier.get_arguments().filter(|arg| arg.get_help_heading().is_some()).collect();
    let headings: Vec<_> = shared.iter().map(|arg| arg.get_help_heading()).collect();
    shared.sort_by_key(|arg| headings.iter().position(|&known| known == arg.get_help_heading()));
    let mut heading = None;
    for arg in shared {
        if heading != arg.get_help_heading() {
            heading = arg.get_help_heading();
            body.control("SS", heading);
        }
        option(&mut body, arg);
    }
    String::from_utf8_lossy(&head).into_owned() + &body.render()
}

fn option(page: &mut Roff, arg: &Arg) {
    if arg.is_hide_set() {
        return;
    }
    let short = arg.get_short().map(|letter| format!("-{letter}, ")).unwrap_or_default();
    let long = arg.get_long().map(|name| format!("--{name} ")).unwrap_or_default();
    let choices: Vec<_> =
        arg.get_possible_values().iter().map(|v| v.get_name().to_owned()).collect();
    let value = match arg.get_value_names() {
        _ if !arg.get_action().takes_values() => String::new(),
        Some(names) if choices.is_empty() => names.join(" "),
        _ => choices.join("|"),
    };
    let dashes = if arg.is_last_set() { "-- " } else { "" };
    page.control("TP", []).text([bold(format!("{dashes}{short}{long}")), italic(value)]);
    let mut help =
        arg.get_long_help().or(arg.get_help()).map(ToString::to_string).unwrap_or_default();
    if let [default] = arg.get_default_values()
        && arg.get_action().takes_values()
    {
        help += &format!(" [default: {}]", default.display());
    }
    page.text([roman(help)]);
}

/// What follows the command's `--help`, with its indented lines kept as they are.
fn verbatim(page: &mut Roff, command: &Command) {
    page.control("PP", []);
    let text = command.get_after_long_help().or(command.get_after_help());
    for line in text.map(ToString::to_string).unwrap_or_default().lines() {
        if line.starts_with(' ') {
            page.control("nf", []).text([roman(line)]).control("fi", []);
        } else {
            page.text([roman(line)]);
        }
    }
}
