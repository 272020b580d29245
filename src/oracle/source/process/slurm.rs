//! Telling Slurm's doings from the program's, so that the cluster never decides a verdict.
//!
//! The exit status of `srun` is not enough: it is 0 when the node fails, 2 when the program is
//! missing, and the program's own when the job is cancelled. So we read its standard error.

/// `srun` exits with the status in this variable on errors of its own. Otherwise that is 1, a fail.
pub(super) const EXIT_ERROR: &str = "SLURM_EXIT_ERROR";

/// An end that was not the program's doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// The job was cancelled, pre-empted or lost with its node.
    Lost,
    /// The job reached its `--time`.
    OutOfTime,
    /// The program never ran: it is missing, or the options or configuration of `srun` are wrong.
    NotStarted,
}

/// What Slurm did to a run that wrote `stderr`, if anything.
pub(super) fn fate(stderr: &str, succeeded: bool) -> Option<Fate> {
    if stderr.lines().any(|line| is_cancellation(line) && line.contains("DUE TO TIME LIMIT")) {
        return Some(Fate::OutOfTime);
    }
    // `srun` cancels the step itself when one of its tasks fails, or when a script ends it.
    let by_srun = |line: &str| {
        from_srun(line, "forcing job termination") || from_srun(line, "Terminating StepId")
    };
    let lost = |line: &str| {
        is_cancellation(line)
            || ["Job step aborted", "Force Terminated job", "Node failure on"]
                .iter()
                .any(|notice| from_srun(line, notice))
    };
    if stderr.lines().take_while(|line| !by_srun(line)).any(lost) {
        return Some(Fate::Lost);
    }
    let missing = |line: &str| line.contains("error: execve(): ");
    let no_task_ended = !stderr.lines().any(|line| from_srun(line, ": task"));
    let last = last_line(stderr);
    let refused = last.starts_with("Try \"srun --help\"")
        || no_task_ended && ["srun: error:", "srun: fatal:"].iter().any(|s| last.starts_with(s));
    let missing = !no_task_ended && stderr.lines().any(missing);
    (!succeeded && (missing || refused)).then_some(Fate::NotStarted)
}

/// Whether the last thing on standard error is `srun` waiting for its turn.
pub(super) fn is_queued(stderr: &str) -> bool {
    let last = last_line(stderr);
    from_srun(last, "queued and waiting for resources") || from_srun(last, "retrying")
}

/// Whether standard error says that a job which had to wait has now started.
pub(super) fn left_the_queue(stderr: &str) -> bool {
    let granted = ["has been allocated resources", "Step created for"];
    // All of a program's standard error passes through here, so the first test is a quick one.
    stderr.contains("srun: ")
        && stderr.lines().any(|line| granted.iter().any(|notice| from_srun(line, notice)))
}

fn is_cancellation(line: &str) -> bool {
    (line.contains("*** STEP ") || line.contains("*** JOB ")) && line.contains(" CANCELLED AT ")
}

/// A notice may follow the program's unfinished line, such as a progress bar.
fn from_srun(line: &str, notice: &str) -> bool {
    line.split_once("srun: ").is_some_and(|(_, rest)| rest.contains(notice))
}

fn last_line(stderr: &str) -> &str {
    stderr.lines().next_back().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXITED: &str = "srun: error: node: task 0: Exited with exit code 1\n";
    const ABORTED: &str =
        "srun: Job step aborted: Waiting up to 32 seconds for job step to finish.\n";

    fn cancelled(why: &str) -> String {
        format!(
            "slurmstepd: error: *** STEP 6.0 ON node CANCELLED AT 2026-01-01T00:00:00 {why}***\n"
        )
    }

    #[test]
    fn the_programs_own_end_is_left_alone() {
        for stderr in [
            "",
            "error: execve(): not Slurm's\n",
            EXITED,
            "srun: error: node: task 0: Killed\nsrun: Force Terminated StepId=5.0\n",
            &format!(
                "{EXITED}srun: launch/slurm: _step_signal: Terminating StepId=1.0\n{}",
                cancelled("")
            ),
            &format!("srun: forcing job termination\n{ABORTED}{}", cancelled("")),
        ] {
            assert_eq!(fate(stderr, false), None, "{stderr}");
        }
    }

    #[test]
    fn what_slurm_did_is_recognised() {
        for (stderr, expected) in [
            (format!("50%{ABORTED}{EXITED}"), Fate::Lost),
            (cancelled("DUE TO PREEMPTION ") + EXITED, Fate::Lost),
            (format!("{ABORTED}{}{EXITED}", cancelled("DUE TO TIME LIMIT ")), Fate::OutOfTime),
            (
                format!("{EXITED}slurmstepd: error: execve(): x: Permission denied\n"),
                Fate::NotStarted,
            ),
            ("srun: fatal: Unable to process configuration file\n".to_owned(), Fate::NotStarted),
        ] {
            assert_eq!(fate(&stderr, false), Some(expected), "{stderr}");
        }
        assert_eq!(fate("srun: error: Node failure on node\n", true), Some(Fate::Lost));
    }
}
