//! Telling Slurm's doings from the program's, so that the cluster never decides a verdict.

/// `srun` exits with the status in this variable on errors of its own. Otherwise that is 1, a fail.
pub(super) const EXIT_ERROR: &str = "SLURM_EXIT_ERROR";

/// Whether standard error says that the job was cancelled, pre-empted or lost with its node.
/// `srun` then exits as the signalled program did. A job's time limit is the program's own doing.
pub(super) fn took_the_job(stderr: &str) -> bool {
    let notice = |line: &str| {
        (line.contains("*** STEP ") || line.contains("*** JOB ")) && line.contains(" CANCELLED AT ")
            || line.starts_with("srun: Force Terminated job")
            || line.starts_with("srun: error: Node failure on")
    };
    stderr.lines().any(notice) && !stderr.contains("DUE TO TIME LIMIT")
}

/// Whether the last thing on standard error is `srun` waiting for its turn.
pub(super) fn is_queued(stderr: &str) -> bool {
    let last = stderr.lines().next_back().unwrap_or_default();
    last.starts_with("srun: ")
        && (last.ends_with("queued and waiting for resources") || last.contains("retrying"))
}
