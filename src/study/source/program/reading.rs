//! Choosing how a command's output is read.

use std::sync::Arc;

use regex::bytes::Regex;

use super::options::ProgramOptions;
use crate::advice::{Advice, Refusal};
use crate::formula;
use crate::oracle::source::process::program;
use crate::oracle::source::reading::{pattern::Pick, scanner::Reading};
use crate::oracle::usage::is_usage;
use crate::study::source::open::{Needs, Reads};
use crate::text::{printable, quoted};

/// The reading that gives what the run needs.
pub(super) fn choose(patterns: &[String], needs: &Needs) -> Result<Reading, Refusal> {
    let compile = |text: &String| {
        program::pattern(text).map(Arc::new).map_err(|error| about(text, format!(": {error}")))
    };
    let patterns = patterns.iter().map(compile).collect::<Result<Vec<_>, _>>()?;
    let whole = |regex: &Arc<Regex>| Pick { regex: regex.clone(), name: None };
    let has_names = patterns.iter().any(|regex| regex.capture_names().flatten().next().is_some());
    Ok(match (&needs.reads, &patterns[..]) {
        (Reads::Measurements { names, .. }, []) if !names.is_empty() => {
            Reading::Object { needed: names.clone() }
        }
        (Reads::Measurements { names, .. }, _) if has_names || !names.iter().all(is_usage) => {
            groups(&patterns, names, &needs.defaulted)?
        }
        (&Reads::Number { with_unit }, []) => Reading::LastLine { with_unit },
        (Reads::Number { .. }, [regex]) => Reading::Number(whole(regex)),
        (_, []) => Reading::Status,
        (_, [regex]) => Reading::Verdict(whole(regex)),
        _ => {
            let cause = Advice::error("")
                .option("pick")
                .text(" is given several times, but one answer is read: ");
            return Err(cause
                .text("give it once, or set limits on its named groups with ")
                .option("require")
                .into());
        }
    })
}

fn groups(
    patterns: &[Arc<Regex>],
    needed: &[String],
    defaulted: &[String],
) -> Result<Reading, Refusal> {
    let mut picks: Vec<Pick> = Vec::new();
    let has =
        |picks: &[Pick], name: &str| picks.iter().any(|pick| pick.name.as_deref() == Some(name));
    for regex in patterns {
        if regex.capture_names().flatten().next().is_none() {
            let fault = format!(
                " names no measurement: write its group as `(?<{}>…)`",
                printable(&needed[0])
            );
            return Err(about(regex.as_str(), fault));
        }
        for name in regex.capture_names().flatten() {
            if has(&picks, name) {
                let fault = format!(" names {}, and so does an earlier pattern", quoted(name));
                return Err(about(regex.as_str(), fault));
            }
            picks.push(Pick { regex: regex.clone(), name: Some(name.to_owned()) });
        }
    }
    // No group can be named `total - errors`, so that is a formula of two.
    let parts = |name: &String| {
        let parts = Vec::from_iter(formula::names(name).into_iter().map(|(part, _)| part));
        let is_formula = name.contains(['-', '%']) && parts.iter().any(|part| has(&picks, part));
        if is_formula { parts } else { vec![name.clone()] }
    };
    let needed = Vec::from_iter(needed.iter().flat_map(parts));
    if let Some(missing) = needed.iter().find(|name| !has(&picks, name) && !is_usage(name)) {
        let names: Vec<_> =
            picks.iter().filter_map(|pick| pick.name.as_deref()).map(quoted).collect();
        let cause =
            Advice::error(format!("there is no measurement {}: the groups of ", quoted(missing)));
        return Err(cause.option("pick").text(format!(" are {}", names.join(", "))).into());
    }
    Ok(Reading::Groups { picks, needed, defaulted: defaulted.to_vec() })
}

fn about(pattern: &str, fault: String) -> Refusal {
    Advice::error("").setting("pick", printable(pattern)).text(fault).into()
}

/// What the journal knows of the reading: the same run gives another answer if it is read in
/// another way. No limit or threshold is part of it, and nor is the order of the patterns.
pub(super) fn identity(reading: &Reading, options: &ProgramOptions) -> String {
    let mut patterns: Vec<_> =
        options.pick.iter().map(|pattern| format!("pick {pattern}")).collect();
    patterns.sort();
    match reading {
        Reading::Status => "exit status".to_owned(),
        Reading::LastLine { .. } => "last line".to_owned(),
        Reading::Object { .. } => "last object".to_owned(),
        // No argument can hold a NUL, so no single pattern has the same text.
        _ if options.pick_stderr => format!("with standard error\0{}", patterns.join("\0")),
        _ => patterns.join("\0"),
    }
}
