//! Slurm's mishaps, played by a script that stands in for `srun`.

use crate::support::Scratch;

const SEARCH: &str = "frontier --json --axis a=1..100 --falling a";
const EXITED: &str = "say 'srun: error: n1: task 0: Exited with exit code 1'; exit 1";
const CANCELLED: &str = "slurmstepd: error: *** STEP 6.0 ON n1 CANCELLED AT 2026-01-01T00:00:00";

/// A folder whose `srun` passes up to 40, after it has run `mishap`.
fn cluster(mishap: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("srun", format!("say() {{ echo \"$1\" >&2; }}\n{mishap}\n[ $1 -le 40 ]"));
    scratch
}

#[test]
fn a_mishap_of_the_cluster_is_retried() {
    let not_set_up = |notice: &str| format!("say 'slurmstepd: error: {notice}'; {EXITED}");
    for (cells, mishap) in [
        (
            "-gt",
            "say 'srun: error: task 0 launch failed: Slurmd could not connect IO'; exit 0"
                .to_owned(),
        ),
        ("-le", "say 'srun: error: task 0 launch failed: Unspecified error'; exit 1".to_owned()),
        ("-le", not_set_up("TaskProlog failed status=1")),
        ("-le", not_set_up("Failed to invoke spank plugin stack")),
        ("-le", not_set_up("Failed to invoke task plugins: task_p_pre_launch error")),
        ("-le", not_set_up("Unable to configure MPI plugin: Success")),
        ("-le", format!("say '{CANCELLED} DUE TO PREEMPTION ***'; seq 99999 >&2; {EXITED}")),
        (
            "-le",
            "say 'srun: error: Unable to allocate resources'; exit ${SLURM_EXIT_IMMEDIATE:-1}"
                .to_owned(),
        ),
    ] {
        let scratch = cluster(&format!("[ $1 {cells} 40 ] && mkdir struck && {{ {mishap}; }}"));
        let run = scratch.run(&format!("{SEARCH} --on-crash fail -- sh srun {{a}}")).exits(0);
        assert!(run.boundary() == [[41], [40]] && scratch.path("struck").exists(), "{mishap}");
    }
}

#[test]
fn running_out_of_memory_is_a_crash() {
    for mishap in [
        "say 'srun: error: n1: task 0: Out Of Memory'; exit 1".to_owned(),
        format!("say 'srun: Exceeded job memory limit'; say '{CANCELLED} ***'; exit 137"),
    ] {
        let scratch = cluster(&format!("[ $1 -gt 40 ] && {{ {mishap}; }}"));
        scratch
            .run(&format!("{SEARCH} -- sh srun {{a}}"))
            .exits(5)
            .says("out of memory")
            .says("--on-crash");
        let run = scratch.run(&format!("{SEARCH} --on-crash fail -- sh srun {{a}}")).exits(0);
        assert_eq!(run.boundary(), [[41], [40]]);
    }
}

#[test]
fn a_full_queue_ends_in_bounded_time_with_no_verdict() {
    let scratch =
        cluster("say 'srun: error: Slurm job queue full, sleeping and retrying.'; exec sleep 999");
    let run = scratch
        .run(&format!("{SEARCH} --timeout 2s --on-timeout fail --retries 0 -- sh srun {{a}}"));
    assert_eq!(run.exits(5).says("may not have taken its job").boundary(), [[0; 0]; 2]);
}

#[test]
fn a_time_limit_inside_an_allocation_draws_a_warning() {
    let scratch = cluster("");
    let run = |setup, limit| {
        scratch.start_after(setup, &format!("{SEARCH} {limit} -- sh srun {{a}}")).finish()
    };
    run("export SLURM_JOB_ID=7", "--timeout 1h").exits(0).says("each srun is a step of its job");
    run("export SLURM_JOB_ID=7", "").exits(0).omits("warning");
    run("unset SLURM_JOB_ID SLURM_JOBID", "--timeout 1h").exits(0).omits("warning");
}
