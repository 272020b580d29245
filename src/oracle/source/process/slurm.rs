//! Telling Slurm's doings from the program's, by the notices on standard error.
//!
//! The exit status of `srun` is not enough: it is 0 when the node fails, 2 when the program is
//! missing, 1 when a prolog fails, and the program's own when the job is cancelled.

use std::time::Instant;

/// `srun` exits with the status in these variables on errors of its own, and when `--immediate`
/// gets no resources. Otherwise that is 1, a fail.
pub(super) const EXIT_VARIABLES: [&str; 2] = ["SLURM_EXIT_ERROR", "SLURM_EXIT_IMMEDIATE"];

/// Every notice holds one of these. All of a program's standard error is searched for them.
const MARKS: [&str; 3] = ["srun: ", "error: ", "*** "];
/// No notice is longer, so only this much is kept of a line that has yet to end.
const LONGEST_NOTICE: usize = 1024;

/// What `srun` says when a task could not be launched, or its job or node is gone.
const SRUN_NOT_LAUNCHED: [&str; 3] =
    [" launch failed: ", "timeout waiting for task launch", "srun prolog failed"];
const SRUN_LOST: [&str; 5] = [
    "Job step aborted",
    "Force Terminated job",
    "Node failure on",
    "io error with slurmstepd",
    "has been revoked",
];
/// What `slurmstepd` says, after `error: `, before it gives up a task that it has yet to run.
const NOT_SET_UP: [&str; 6] = [
    "TaskProlog failed",
    "--task-prolog failed",
    "Failed to invoke spank plugin stack",
    "Failed to invoke task plugins",
    "Unable to configure MPI plugin",
    "Unable to attach to interconnect",
];
/// The causes of a cancelled step that no program can bring about.
const CLUSTER_CAUSES: [&str; 4] = [
    "DUE TO PREEMPTION",
    "DUE TO NODE FAILURE",
    "DUE TO JOB REQUEUE",
    "UNCORRECTABLE MEMORY ERROR",
];

/// An end that the exit status does not show. Where several are seen, the first listed counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    /// The job reached its `--time`.
    OutOfTime,
    /// The node did not launch the program, as when a prolog or a plugin fails.
    NotLaunched,
    /// The job was pre-empted, requeued or lost with its node.
    Lost,
    /// The job used more memory than it had asked for.
    OutOfMemory,
    /// The job was cancelled, with no cause given.
    Cancelled,
    /// The program is missing, or the options or configuration of `srun` are wrong.
    NotStarted,
}

/// Why `srun` has yet to start its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wait {
    /// It waits for its turn, and will say when that comes.
    Queued,
    /// The controller is full or silent. `srun` tries again, and says nothing if that works.
    Refused,
}

/// What Slurm has said on one stream, however much came after it.
#[derive(Clone, Debug, Default)]
pub(super) struct SlurmNotices {
    open_line: Vec<u8>,
    fate: Option<Fate>,
    /// Whether the step is being cancelled because one of its tasks failed, or a script ended it.
    ends_itself: bool,
    task_ended: bool,
    exec_failed: bool,
    /// When a job that had to wait was last granted.
    pub(super) granted: Option<Instant>,
}

impl SlurmNotices {
    pub(super) fn push(&mut self, chunk: &[u8]) {
        let mut bytes = std::mem::take(&mut self.open_line);
        bytes.extend_from_slice(chunk);
        let end = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let text = String::from_utf8_lossy(&bytes[..end]);
        if MARKS.iter().any(|mark| text.contains(mark)) {
            text.lines().for_each(|line| self.note(line));
        }
        self.open_line = bytes[end.max(bytes.len().saturating_sub(LONGEST_NOTICE))..].to_vec();
    }

    fn note(&mut self, line: &str) {
        let srun_says = |notices: &[&str]| notices.iter().any(|notice| from_srun(line, notice));
        let error = line.split_once("error: ").map_or("", |(_, error)| error);
        let is_about_step = line.contains("*** STEP ") || line.contains("*** JOB ");
        let step_says = |notice: &str| is_about_step && line.contains(notice);

        self.ends_itself |= srun_says(&["forcing job termination", "Terminating StepId"])
            || step_says("DUE TO TASK FAILURE");
        self.task_ended |= srun_says(&[": task"]);
        self.exec_failed |= error.starts_with("execve(): ");
        if srun_says(&["has been allocated resources", "Step created for"]) {
            self.granted = Some(Instant::now());
        }
        let fate = if step_says("DUE TO TIME LIMIT") {
            Fate::OutOfTime
        } else if srun_says(&SRUN_NOT_LAUNCHED)
            || NOT_SET_UP.iter().any(|notice| error.contains(notice))
        {
            Fate::NotLaunched
        } else if CLUSTER_CAUSES.into_iter().any(step_says) {
            Fate::Lost
        } else if srun_says(&[": Out Of Memory", "Exceeded job memory limit"])
            || error.starts_with("Exceeded job memory limit")
            || error.starts_with("Detected ") && error.contains("kill event")
        {
            Fate::OutOfMemory
        } else if !self.ends_itself && (step_says(" CANCELLED AT ") || srun_says(&SRUN_LOST)) {
            Fate::Cancelled
        } else {
            return;
        };
        self.fate = Some(self.fate.map_or(fate, |earlier| earlier.min(fate)));
    }

    /// What Slurm did to a run whose standard error ended with the line `last`, if anything.
    pub(super) fn fate(mut self, last: &str, succeeded: bool) -> Option<Fate> {
        self.push(b"\n");
        let refused = last.starts_with("Try \"srun --help\"")
            || !self.task_ended
                && ["srun: error:", "srun: fatal:"].iter().any(|start| last.starts_with(start));
        let not_started = !succeeded && (refused || self.task_ended && self.exec_failed);
        // A program may outlive a child of its own that ran out of memory.
        let fate = self.fate.filter(|&fate| !(succeeded && fate == Fate::OutOfMemory));
        fate.or(not_started.then_some(Fate::NotStarted))
    }
}

/// What `srun` waits for, if `last` is the last line on standard error.
pub(super) fn wait(last: &str) -> Option<Wait> {
    let is_about_step = from_srun(last, "step creation") || from_srun(last, "Step completed");
    if from_srun(last, "queued and waiting for resources") {
        return Some(Wait::Queued);
    }
    from_srun(last, "retrying").then_some(if is_about_step { Wait::Queued } else { Wait::Refused })
}

/// A notice may follow the program's unfinished line, such as a progress bar.
fn from_srun(line: &str, notice: &str) -> bool {
    line.split_once("srun: ").is_some_and(|(_, rest)| rest.contains(notice))
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXITED: &str = "srun: error: node: task 0: Exited with exit code 1\n";
    const ABORTED: &str =
        "srun: Job step aborted: Waiting up to 32 seconds for job step to finish.\n";
    const NO_MEMORY: &str = "srun: error: node: task 0: Out Of Memory\n";

    fn cancelled(why: &str) -> String {
        format!(
            "slurmstepd: error: *** STEP 6.0 ON node CANCELLED AT 2026-01-01T00:00:00 {why}***\n"
        )
    }

    fn fate(stderr: &str, succeeded: bool) -> Option<Fate> {
        let mut notices = SlurmNotices::default();
        stderr.as_bytes().chunks(7).for_each(|chunk| notices.push(chunk));
        notices.fate(stderr.lines().next_back().unwrap_or_default(), succeeded)
    }

    #[test]
    fn the_programs_own_end_is_left_alone() {
        for stderr in [
            "",
            "error: execve(): not Slurm's\n",
            "error: kernel launch failed: Out Of Memory\n",
            EXITED,
            "srun: error: node: task 0: Killed\nsrun: Force Terminated StepId=5.0\n",
            &format!(
                "{EXITED}srun: launch/slurm: _step_signal: Terminating StepId=1.0\n{}",
                cancelled("")
            ),
            &format!("srun: forcing job termination\n{ABORTED}{}", cancelled("")),
            &(cancelled("DUE TO TASK FAILURE ") + EXITED),
        ] {
            assert_eq!(fate(stderr, false), None, "{stderr}");
        }
        assert_eq!(fate(NO_MEMORY, true), None);
    }

    #[test]
    fn what_slurm_did_is_recognised() {
        let no_spank = "0: [2026-01-01T00:00:00.000] error: Failed to invoke spank plugin stack\n";
        let oom_kill = "slurmstepd: error: Detected 1 oom_kill event in StepId=1.0.\n";
        for (stderr, expected) in [
            (format!("50%{ABORTED}{EXITED}"), Fate::Cancelled),
            (cancelled("DUE TO PREEMPTION ") + NO_MEMORY, Fate::Lost),
            (format!("{ABORTED}{}{EXITED}", cancelled("DUE TO TIME LIMIT ")), Fate::OutOfTime),
            (
                format!("{EXITED}slurmstepd: error: execve(): x: Permission denied\n"),
                Fate::NotStarted,
            ),
            ("srun: fatal: Unable to process configuration file\n".to_owned(), Fate::NotStarted),
            (format!("{no_spank}{NO_MEMORY}"), Fate::NotLaunched),
            (format!("{oom_kill}{EXITED}"), Fate::OutOfMemory),
            (
                format!("srun: Exceeded job memory limit\n{ABORTED}{}", cancelled("")),
                Fate::OutOfMemory,
            ),
        ] {
            assert_eq!(fate(&stderr, false), Some(expected), "{stderr}");
        }
        assert_eq!(fate("srun: error: Node failure on node", true), Some(Fate::Cancelled));
    }

    #[test]
    fn only_a_wait_with_an_announced_end_is_a_queue() {
        for (last, expected) in [
            ("srun: job 7 queued and waiting for resources", Some(Wait::Queued)),
            ("srun: Job 7 step creation still disabled, retrying (busy)", Some(Wait::Queued)),
            (
                "srun: error: Slurm controller not responding, sleeping and retrying.",
                Some(Wait::Refused),
            ),
            ("retrying", None),
        ] {
            assert_eq!(wait(last), expected, "{last}");
        }
    }
}
