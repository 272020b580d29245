//! A person as the source: each probe is a question at the terminal.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::sync::Arc;

use tokio::sync::{Mutex, oneshot};

use crate::advice::{Advice, Refusal};
use crate::measurements::Measurements;
use crate::oracle::source::reading::{quantity, verdict::verdict};
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::study::source::open::{Needs, Opened, Reads};
use crate::text::{printable, quoted};
use crate::unit::Quantity;
use crate::{Answer, Grid, Value};

/// A terminal takes no longer line.
const LONGEST_ANSWER: u64 = 4096;

/// The person typed `quit`, or ended the input. The run stops as if it were interrupted.
#[derive(Debug, thiserror::Error)]
#[error("no more answers were given")]
pub(crate) struct NoMoreAnswers;

/// Asks on standard error, and reads the answers from standard input.
pub(crate) fn open(grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
    let refuse =
        |option, why: &str| Err(Advice::error("").option("ask").text(why).option(option).into());
    if needs.jobs > 1 {
        return refuse("jobs", " puts one question at a time: leave out ");
    }
    if needs.timeout.is_some() {
        return refuse("timeout", " waits for as long as an answer takes: leave out ");
    }
    let person = Arc::new(Person {
        grid: grid.clone(),
        reads: needs.reads.clone(),
        typing: Mutex::default(),
    });
    let opened = Opened::new(grid, person.clone(), vec!["ask".to_owned()]);
    let close = async move {
        // Ctrl-C leaves the cursor after the question.
        if person.typing.lock().await.is_some() {
            say("\n");
        }
    };
    Ok(Opened { costly: true, close: Some(Box::pin(close)), ..opened })
}

/// A line that is being typed. It is empty at the end of the input.
type Typing = Option<oneshot::Receiver<io::Result<String>>>;

struct Person {
    grid: Grid,
    reads: Reads,
    /// Outlives a probe that is dropped, so that no two threads wait for the same line.
    typing: Mutex<Typing>,
}

/// What one question asks for.
#[derive(Clone, Copy)]
enum Wanted {
    Verdict,
    BareNumber,
    NumberWithUnit,
    AnyNumber,
}

impl Wanted {
    fn choices(self) -> &'static str {
        match self {
            Self::Verdict => "pass, fail, skip or quit",
            Self::BareNumber | Self::AnyNumber => "a number, skip or quit",
            Self::NumberWithUnit => "a number with its unit, skip or quit",
        }
    }

    fn read(self, text: &str) -> Option<Quantity> {
        let converts =
            |number: &Quantity| number.unit.as_ref().is_some_and(|unit| unit.scale().is_some());
        let number = quantity(text).ok();
        match self {
            Self::Verdict => match &*text.to_lowercase() {
                "p" | "y" => Some(true),
                "f" | "n" => Some(false),
                word => verdict(word),
            }
            .map(|passes| Value::Bool(passes).into()),
            Self::BareNumber => number.filter(Quantity::is_plain),
            Self::NumberWithUnit => {
                number.filter(|number| converts(number) || number.suits_any_unit())
            }
            Self::AnyNumber => number.filter(|number| converts(number) || number.is_plain()),
        }
    }
}

#[async_trait]
impl Oracle for Person {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        self.grid.check_cell(cell)?;
        let (typing, at) = (&mut *self.typing.lock().await, self.grid.describe(cell));
        let (lone, names) = match &self.reads {
            Reads::Verdict => (Some(Wanted::Verdict), &[][..]),
            Reads::Number { with_unit: false } => (Some(Wanted::BareNumber), &[][..]),
            Reads::Number { with_unit: true } => (Some(Wanted::NumberWithUnit), &[][..]),
            Reads::Measurements { names, verdict } => {
                (verdict.then_some(Wanted::Verdict), &names[..])
            }
        };
        let mut measured = Measurements::new();
        if let Some(wanted) = lone {
            let Some(entry) = ask(typing, &at, wanted).await? else { return Ok(Answer::Skip) };
            measured.set_entry(entry);
        }
        for name in names {
            let subject = format!("{} at {at}", printable(name));
            let Some(number) = ask(typing, &subject, Wanted::AnyNumber).await? else {
                return Ok(Answer::Skip);
            };
            measured.insert(name, number);
        }
        Ok(Answer::Entry(measured))
    }
}

/// Asks until the answer can be read. A skip is `None`.
async fn ask(
    typing: &mut Typing,
    subject: &str,
    wanted: Wanted,
) -> Result<Option<Quantity>, OracleError> {
    loop {
        say(&format!("{subject}: {}? ", wanted.choices()));
        let line = typing.get_or_insert_with(read_line).await;
        *typing = None;
        let line = line.map_err(OracleError::fatal)??;
        if !line.ends_with('\n') || !io::stdin().is_terminal() {
            // No terminal has echoed the end of the line.
            say("\n");
        }
        match line.trim() {
            _ if line.is_empty() => return Err(OracleError::fatal(NoMoreAnswers)),
            "" => {}
            text => match (&*text.to_lowercase(), wanted.read(text)) {
                ("q" | "quit", _) => return Err(OracleError::fatal(NoMoreAnswers)),
                ("s" | "skip", _) => return Ok(None),
                (_, None) => say(&format!("{} is none of those\n", quoted(text))),
                (_, answer) => return Ok(answer),
            },
        }
    }
}

/// A read cannot be cancelled, and the runtime would wait for a thread of its own, so it gets one
/// that nothing waits for.
fn read_line() -> oneshot::Receiver<io::Result<String>> {
    let (sender, receiver) = oneshot::channel();
    std::thread::spawn(move || {
        let mut line = Vec::new();
        let read = io::stdin().lock().take(LONGEST_ANSWER).read_until(b'\n', &mut line);
        let _ = sender.send(read.and_then(|count| match count as u64 {
            LONGEST_ANSWER => Err(io::Error::other("an answer is longer than a line can be")),
            _ => Ok(String::from_utf8_lossy(&line).into_owned()),
        }));
    });
    receiver
}

/// With standard error closed, answers can still be read.
fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
