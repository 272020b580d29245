//! Probes written in `sh`, the traces that they leave, and the parts of a JSON result.

use std::{fs, io::Write, process::Command};

use serde_json::Value as Json;

pub use crate::shared::{Run, Scratch, wait_until};

/// Whether the process exists and is no zombie.
pub fn is_running(id: &str) -> bool {
    if cfg!(target_os = "linux") {
        return fs::read_to_string(format!("/proc/{id}/stat"))
            .is_ok_and(|stat| !stat.contains(") Z "));
    }
    Command::new("sh").args(["-c", "kill -0 $0", id]).output().unwrap().status.success()
}

/// A worker in `sh`, which runs `body` for each request with `$id` set, and `$a` and `$b` for the
/// axes of those names. `reply` writes the rest of a reply.
pub fn worker_script(body: &str) -> String {
    format!(
        r#"reply() {{ printf '{{"id": %s, %s}}\n' "$id" "$1"; }}
echo $$ >> pids
while read -r line; do
    id=${{line#*: }}; id=${{id%%,*}}
    a=${{line#*\"a\": }}; a=${{a%%[!0-9]*}}
    b=${{line#*\"b\": }}; b=${{b%%[!0-9]*}}
    {body}
done
echo $$ >> dismissed
"#
    )
}

impl Scratch {
    /// A folder whose `probe.sh` has this text.
    pub fn with(script: &str) -> Self {
        let scratch = Self::new();
        scratch.write("probe.sh", script);
        scratch
    }

    /// What has been written to a file so far, which is nothing if it does not exist.
    pub fn so_far(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn lines(&self, name: &str) -> Vec<String> {
        self.so_far(name).lines().map(str::to_owned).collect()
    }

    /// Lets `count` scripts past `read -r _ < gate`, a named pipe, as long as the result is kept.
    pub fn open_gate(&self, count: usize) -> fs::File {
        let mut gate = fs::File::options().read(true).write(true).open(self.path("gate")).unwrap();
        gate.write_all(&vec![b'\n'; count]).unwrap();
        gate
    }

    /// Checks that the scripts noted some processes in `pids`, and that all of them are gone.
    #[track_caller]
    pub fn assert_no_child_is_left(&self) {
        let ids = self.lines("pids");
        assert!(!ids.is_empty());
        let left: Vec<_> = ids.iter().filter(|id| is_running(id)).collect();
        assert!(left.is_empty(), "still running: {left:?}");
    }
}

impl Run {
    pub fn probes(&self) -> usize {
        self.json()["probes"].as_u64().unwrap() as usize
    }

    /// A field of each cell on the `"passing"` or `"failing"` edge.
    pub fn edge(&self, side: &str, field: &str) -> Json {
        self.json()[format!("{side}_edge")]
            .as_array()
            .unwrap()
            .iter()
            .map(|cell| cell[field].clone())
            .collect()
    }

    /// The values of axis `a` on the failing edge and on the passing edge.
    pub fn boundary(&self) -> [Vec<i64>; 2] {
        ["failing", "passing"].map(|side| {
            self.edge(side, "at")
                .as_array()
                .unwrap()
                .iter()
                .map(|at| at["a"].as_i64().unwrap())
                .collect()
        })
    }
}
