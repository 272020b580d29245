//! The cells that a search wants probed: where each comes from, and whether it is still needed.

use super::ledger::SearchLedger;
use super::plan::is_guided;
use super::setup::Setup;
use super::snapshot::LentLedger;
use super::sweep::BandSweep;
use super::verify::Verifier;
use super::window::Window;
use crate::Answer;
use crate::engine::{Choice, Options, Probe, Role, Spending, TellError};
use crate::engines::threshold::strategy::{Problem, StrategyChooser};
use crate::order::{Cell, below};

/// Why a cell is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    /// The strategy chose it.
    Search,
    /// It stands in for a cell that lies too far out on an axis with no end.
    Horizon,
    /// With slack, no firm probe settles it.
    Band,
    /// With a slack that is learnt, it may show more disorder.
    Behind,
    /// Its verdict is inferred, and is put to the test.
    Check,
}

#[derive(Debug)]
pub(super) struct CellRequest {
    cell: Cell,
    purpose: Purpose,
    /// How many verdicts there were when it was chosen.
    chosen_at: usize,
}

impl CellRequest {
    fn is_check(&self) -> bool {
        self.purpose == Purpose::Check
    }

    /// Whether its answer could still change the outcome. A check's always could.
    fn is_needed<T>(&self, ledger: &SearchLedger<T>) -> bool {
        let (view, cell) = (ledger.sure(), &self.cell);
        // A fail that is too dear to matter itself may still rule out a skipped cell.
        let is_detour = || {
            view.bare().verdict(cell).is_none()
                && ledger.undecided().any(|skipped| below(skipped, cell))
        };
        match self.purpose {
            Purpose::Check | Purpose::Behind => true,
            Purpose::Horizon => view.bare().verdict(cell).is_none(),
            Purpose::Search | Purpose::Band => {
                self.chosen_at == ledger.knowledge.len()
                    || view.verdict(cell).is_none()
                    || is_detour()
            }
        }
    }
}

pub(super) struct CellRequests {
    chooser: StrategyChooser,
    /// On an axis with no end, it may come before the chooser.
    window: Option<Window>,
    /// With slack, it takes over once the strategy is done.
    sweep: Option<BandSweep>,
    verifier: Verifier,
    /// Those that were given, and wait for their answers.
    open: Vec<CellRequest>,
    /// Those that were withdrawn or wait for their turn. They come before any new one.
    held: Vec<CellRequest>,
}

impl CellRequests {
    pub(super) fn new<T>(setup: &Setup<T>, options: &Options, search_budget: Option<u64>) -> Self {
        let Setup { grid, query, orientation, .. } = setup;
        let problem = Problem {
            grid: grid.clone(),
            mirrored: (0..grid.shape().len()).map(|k| orientation.is_mirrored(k)).collect(),
            target: query.target(),
            low_passes: query.relation.low_passes(),
            match_up_to: query.match_up_to.as_ref().map(query.number),
            priced: setup.pricing.is_some(),
            budget: search_budget,
            jobs: options.jobs,
            guided: is_guided(grid, options),
        };
        Self {
            window: Window::new(&problem),
            chooser: StrategyChooser::new(problem),
            sweep: None,
            verifier: Verifier::new(grid, options),
            open: Vec::new(),
            held: Vec::new(),
        }
    }

    pub(super) fn verified(&self) -> u64 {
        self.verifier.verified
    }

    /// The open requests that could still change the outcome, checks aside.
    fn needed<T>(&self, ledger: &SearchLedger<T>) -> impl Iterator<Item = &CellRequest> {
        self.open.iter().filter(|request| !request.is_check() && request.is_needed(ledger))
    }

    /// Whether a running probe could still change the outcome.
    pub(super) fn needs<T>(&self, ledger: &SearchLedger<T>, cell: &[u64]) -> bool {
        match self.open.iter().find(|request| request.cell == cell) {
            Some(request) => request.is_needed(ledger),
            None => ledger.sure().verdict(cell).is_none(),
        }
    }

    pub(super) fn withdraw(&mut self, cell: &[u64]) {
        self.held.extend(self.open.extract_if(.., |request| request.cell == cell));
    }

    pub(super) fn withdraw_all(&mut self) {
        self.held.append(&mut self.open);
    }

    /// Makes sure that the search's next cell is held, if it has one. `spent` probes were started.
    fn hold_search<T: Clone>(&mut self, ledger: &mut LentLedger<T>, spent: u64) -> bool {
        while let Some(at) = self.held.iter().position(|request| !request.is_check()) {
            if self.held[at].is_needed(ledger) {
                return true;
            }
            ledger.edit().set_pending(&self.held.remove(at).cell, false);
        }
        let Some((cell, purpose)) = self.next_to_search(ledger, spent) else { return false };
        self.held.push(pending(ledger, cell, purpose));
        true
    }

    fn next_to_search<T>(
        &mut self,
        ledger: &SearchLedger<T>,
        spent: u64,
    ) -> Option<(Cell, Purpose)> {
        let view = ledger.view();
        let is_waiting = || self.open.iter().any(|request| view.verdict(&request.cell).is_none());
        if let Some(window) = &mut self.window {
            let cell = window.next(view.knowledge, ledger.best.as_ref(), spent);
            if cell.is_some() || is_waiting() {
                return Some((cell?, Purpose::Search));
            }
            self.window = None;
        }
        if self.sweep.is_none() {
            let cell = self.chooser.next(view, spent);
            if cell.is_some() || ledger.band.is_none() || is_waiting() {
                return Some((cell?, Purpose::Search));
            }
        }
        let band = ledger.band.as_ref()?;
        let is_idle = self.needed(ledger).next().is_none();
        let sweep = self.sweep.get_or_insert_with(|| BandSweep::new(band));
        let near = sweep.next(band, view).map(|cell| (cell, Purpose::Band));
        near.or_else(|| Some((sweep.behind(band, view, is_idle)?, Purpose::Behind)))
    }

    /// Makes sure that the next check is held, if there is one.
    fn hold_check<T: PartialOrd + Clone>(&mut self, ledger: &mut LentLedger<T>) -> bool {
        if self.held.iter().any(CellRequest::is_check) {
            return true;
        }
        let Some(cell) = self.verifier.next(ledger) else { return false };
        self.held.push(pending(ledger, cell, Purpose::Check));
        true
    }

    /// Whether every cell seems to have one verdict, and checks that this needs were not made.
    pub(super) fn lacks_checks<T: PartialOrd + Clone>(
        &mut self,
        ledger: &mut LentLedger<T>,
    ) -> bool {
        ledger.sole_verdict().is_some() && self.verifier.has_too_few() && self.hold_check(ledger)
    }

    /// The held check or the search's held cell, in the user's indexes.
    pub(super) fn choose<T: PartialOrd + Clone>(
        &mut self,
        ledger: &mut LentLedger<T>,
        role: Role,
        spending: Spending,
    ) -> Choice {
        let is_held = match role {
            Role::Search => self.hold_search(ledger, spending.probes),
            Role::Check => self.hold_check(ledger),
        };
        let held = self.held.iter().find(|request| request.is_check() == (role == Role::Check));
        let Some(CellRequest { cell, purpose, .. }) = held.filter(|_| is_held) else {
            return Choice::Done;
        };
        let nearer =
            (*purpose == Purpose::Search && spending.may_start).then(|| stand_in(ledger, cell));
        let Some(nearer) = nearer.flatten() else {
            return Choice::Probe(ledger.setup.orientation.mirror(cell));
        };
        if !ledger.knowledge.is_pending(&nearer) {
            self.held.push(pending(ledger, nearer.clone(), Purpose::Horizon));
        }
        // If it is running, the scheduler waits for it.
        Choice::Probe(ledger.setup.orientation.mirror(&nearer))
    }

    pub(super) fn start(&mut self, cell: &[u64]) {
        for request in self.held.extract_if(.., |request| request.cell == cell) {
            if !request.is_check() {
                self.verifier.note_search();
            }
            self.open.push(request);
        }
    }

    /// Records the answer for a cell in the user's indexes.
    pub(super) fn answer<T: PartialOrd + Clone>(
        &mut self,
        ledger: &mut SearchLedger<T>,
        index: &[u64],
        answer: Answer<T>,
    ) -> Result<(), TellError> {
        let cell = ledger.setup.orientation.mirror(index);
        let request = self.open.iter().chain(&self.held).find(|request| request.cell == cell);
        let purpose = request.map(|request| request.purpose);
        let is_fresh = request.is_some_and(|request| request.chosen_at == ledger.knowledge.len());
        let unknown = is_fresh && purpose == Some(Purpose::Search) && ledger.band.is_none();
        let (is_skip, answers) = (matches!(answer, Answer::Skip), ledger.answers.len());
        let confirmed = ledger.record(Probe::new(index, answer), &cell, unknown)?;
        match purpose {
            Some(Purpose::Check) => self.verifier.note_check(confirmed.is_some()),
            None if !is_skip && ledger.answers.len() > answers => {
                self.verifier.adopt(ledger, &cell, confirmed);
            }
            _ => {}
        }
        ledger.set_pending(&cell, false);
        self.open.retain(|request| request.cell != cell);
        self.held.retain(|request| request.cell != cell);
        Ok(())
    }
}

/// A new request, whose cell is marked so that it is not chosen again.
fn pending<T: Clone>(ledger: &mut LentLedger<T>, cell: Cell, purpose: Purpose) -> CellRequest {
    ledger.edit().set_pending(&cell, true);
    CellRequest { cell, purpose, chosen_at: ledger.knowledge.len() }
}

/// The cell to probe before `cell`, if that lies past the horizon.
fn stand_in<T>(ledger: &SearchLedger<T>, cell: &[u64]) -> Option<Cell> {
    let Setup { grid, orientation, pricing, .. } = &*ledger.setup;
    let clamped = ledger.horizon.clamp(orientation, cell)?;
    // For `cheapest`, any pass bounds how far out the optimum lies, so the likeliest is sought.
    let likeliest = (pricing.is_some() && ledger.best.is_none()).then(|| {
        let indexes = grid.axes().iter().zip(&clamped);
        indexes.map(|(axis, &i)| if axis.is_open() { i } else { axis.len() - 1 }).collect()
    });
    let knowledge = &ledger.knowledge;
    let is_open =
        |cell: &Cell| knowledge.verdict(cell).is_none() && !knowledge.skipped.contains(cell);
    likeliest.into_iter().chain([clamped]).find(is_open)
}
