//! A scratch folder in which to run the binary.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::Value as Json;

pub const BINARY: &str = env!("CARGO_BIN_EXE_monoseek");
/// Only a hang takes this long, however loaded the machine is.
const PATIENCE: Duration = Duration::from_secs(240);
const LONGEST_PAUSE: Duration = Duration::from_millis(200);

pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep((start.elapsed() / 20).clamp(Duration::from_millis(2), LONGEST_PAUSE));
    }
}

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

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder whose `probe.sh` has this text.
    pub fn with(script: &str) -> Self {
        let scratch = Self::new();
        scratch.write("probe.sh", script);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(name), text).unwrap();
    }

    /// The file's text, or nothing if it does not exist.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn lines(&self, name: &str) -> Vec<String> {
        self.read(name).lines().map(str::to_owned).collect()
    }

    /// Runs `monoseek ARGUMENTS`, as a shell reads them, to its end.
    pub fn run(&self, arguments: &str) -> Finished {
        self.start(arguments).finish()
    }

    pub fn start(&self, arguments: &str) -> Running<'_> {
        self.start_after("", arguments)
    }

    /// The command that runs `monoseek ARGUMENTS` here, once the shell has run `setup`.
    pub fn command(&self, setup: &str, arguments: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{setup}\nexec \"$0\" {arguments}"), BINARY]);
        command
            .current_dir(self.0.path())
            .env("XDG_STATE_HOME", self.path("state"))
            .env("LC_ALL", "C");
        command
    }

    /// As `start`, once the shell has run `setup`.
    pub fn start_after(&self, setup: &str, arguments: &str) -> Running<'_> {
        let mut command = self.command(setup, arguments);
        let child =
            command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = child.unwrap();
        let stdout = child.stdout.take().unwrap();
        let stderr = child.stderr.take().unwrap();
        let readers = vec![
            thread::spawn(|| std::io::read_to_string(stdout).unwrap()),
            thread::spawn(|| std::io::read_to_string(stderr).unwrap()),
        ];
        Running { child, readers, _scratch: self }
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

pub struct Running<'a> {
    child: Child,
    readers: Vec<thread::JoinHandle<String>>,
    _scratch: &'a Scratch,
}

impl Running<'_> {
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn kill(&mut self) {
        self.child.kill().unwrap();
    }

    pub fn has_exited(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    pub fn finish(mut self) -> Finished {
        wait_until("monoseek exits", || self.has_exited());
        let code = self.child.wait().unwrap().code();
        let mut texts = self.readers.drain(..).map(|reader| reader.join().unwrap());
        Finished { code, stdout: texts.next().unwrap(), stderr: texts.next().unwrap() }
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text) || self.stdout.contains(text),
            "no {text:?} in:\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Checks that there was no warning.
    #[track_caller]
    pub fn warns_of_nothing(self) -> Self {
        assert!(!self.stderr.contains("warning"), "{}", self.stderr);
        self
    }

    pub fn json(&self) -> Json {
        serde_json::from_str(&self.stdout).unwrap()
    }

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
