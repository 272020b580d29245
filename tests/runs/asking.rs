//! A person as the source, on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};

use crate::support::{Run, Scratch};

const SEARCH: &str = "frontier --json --ask --axis a=1..100 --journal j";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

/// A run whose standard input and error are a terminal.
struct Session {
    child: Child,
    terminal: File,
    screen: String,
}

impl Session {
    fn start(scratch: &Scratch, arguments: &str) -> Self {
        let nix::pty::OpenptyResult { master, slave } = nix::pty::openpty(None, None).unwrap();
        let mut command = scratch.command(arguments);
        command.stdin(slave.try_clone().unwrap()).stderr(slave).stdout(Stdio::piped());
        // Ctrl-C reaches only the session that the terminal controls.
        let take_terminal = || {
            nix::unistd::setsid()?;
            // SAFETY: this request takes no pointer.
            nix::errno::Errno::result(unsafe {
                nix::libc::ioctl(0, nix::libc::TIOCSCTTY as _, 0)
            })?;
            Ok(())
        };
        // SAFETY: `take_terminal` makes only system calls.
        let child = unsafe { command.pre_exec(take_terminal) }.spawn().unwrap();
        Self { child, terminal: master.into(), screen: String::new() }
    }

    /// The next question, or `None` once the run has ended.
    fn question(&mut self) -> Option<String> {
        let start = self.screen.len();
        while !self.screen[start..].ends_with("quit? ") {
            let mut bytes = [0; 4096];
            let count = self.terminal.read(&mut bytes).ok().filter(|&count| count > 0)?;
            self.screen.push_str(&String::from_utf8_lossy(&bytes[..count]));
        }
        self.screen.lines().next_back().map(str::to_owned)
    }

    /// Types what `answer` gives for each question and its value of `a`, to the end of the run.
    fn answer(mut self, mut answer: impl FnMut(&str, u32) -> String) -> Run {
        while let Some(question) = self.question() {
            let a = question.split(['=', ':']).nth(1).unwrap().parse().unwrap();
            self.terminal.write_all(answer(&question, a).as_bytes()).unwrap();
        }
        Run { stderr: self.screen, ..self.child.wait_with_output().unwrap().into() }
    }
}

fn judge(a: u32) -> String {
    if a >= 37 { "Pass\n" } else { " f\n" }.to_owned()
}

#[test]
fn a_slip_is_asked_again_and_a_skip_is_searched_around() {
    let mut first = ["\n", "maybe\n", "12\n", "skip\n"].into_iter();
    let session =
        Session::start(&Scratch::new(), "frontier --json --ask --axis a=1..100 --no-journal");
    let run = session.answer(|_, a| first.next().map_or_else(|| judge(a), str::to_owned));
    let run = run.exits(0).says("`maybe` is none of those").says("`12` is none of those");
    assert_eq!(run.boundary(), [[36], [37]]);
    assert!(!run.stderr.contains("settled"), "{}", run.stderr);
}

#[test]
fn a_person_can_stop_and_go_on() {
    for stop in [CTRL_C, CTRL_D, "quit\n"] {
        let (scratch, mut asked) = (Scratch::new(), Vec::new());
        let run = Session::start(&scratch, SEARCH).answer(|_, a| {
            if asked.len() == 3 {
                return stop.to_owned();
            }
            asked.push(a);
            judge(a)
        });
        let run = run.exits(130);
        assert!(run.json()["status"] == "interrupted" && !run.stderr.contains("error"), "{run:?}");
        let run = Session::start(&scratch, SEARCH).answer(|_, a| {
            assert!(!asked.contains(&a));
            judge(a)
        });
        assert_eq!(run.exits(0).boundary(), [[36], [37]]);
    }
}

#[test]
fn numbers_and_measurements_are_asked_for_by_name() {
    let scratch = Scratch::new();
    let mut bare = Some("12\n".to_owned());
    let session = Session::start(&scratch, &format!("{SEARCH} --at-least 1min"));
    let run = session.answer(|_, a| bare.take().unwrap_or(format!("{a} s\n")));
    assert_eq!(run.exits(0).says("`12` is none of those").boundary(), [[59], [60]]);

    let session =
        Session::start(&scratch, &format!("{SEARCH} --require 'x >= 20' --require 'y >= 90'"));
    let run = session.answer(|question, a| {
        format!("{}\n", if question.starts_with("y at") { 3 * a } else { a })
    });
    assert_eq!(run.exits(0).boundary(), [[29], [30]]);
}

#[test]
fn a_person_has_no_jobs_and_no_time_limit() {
    Scratch::new().run(&format!("{SEARCH} -j 2")).exits(2).says("one question at a time");
    Scratch::new().run(&format!("{SEARCH} --timeout 1s")).exits(2).says("--timeout");
}
