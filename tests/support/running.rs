//! A process that a test has started, and waiting without hanging for ever.

use std::io::Read;
use std::marker::PhantomData;
use std::process::{Child, Command, Output, Stdio};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::{Run, Scratch};

/// Only a hang takes this long, however loaded the machine is.
const PATIENCE: Duration = Duration::from_secs(240);
const SHORTEST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(200);

pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep((start.elapsed() / 20).clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
    }
}

/// A process whose output is being read. Dropping it kills it, before its folder is removed.
pub struct Running<'a> {
    child: Child,
    readers: Vec<JoinHandle<Vec<u8>>>,
    folder: PhantomData<&'a Scratch>,
}

impl Running<'_> {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let readers =
            vec![read_all(child.stdout.take().unwrap()), read_all(child.stderr.take().unwrap())];
        Self { child, readers, folder: PhantomData }
    }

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

    pub fn finish(mut self) -> Run {
        wait_until("the process exits", || self.has_exited());
        let status = self.child.wait().unwrap();
        let mut streams = self.readers.drain(..).map(|reader| reader.join().unwrap());
        Output { status, stdout: streams.next().unwrap(), stderr: streams.next().unwrap() }.into()
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn read_all(mut stream: impl Read + Send + 'static) -> JoinHandle<Vec<u8>> {
    thread::spawn(move || {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        bytes
    })
}
