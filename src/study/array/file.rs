//! A local .npy file, searched as an array in memory is.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use futures::channel::oneshot;
use futures::future::{self, Either};

use super::file_bytes::FileBytes;
use crate::advice::Refusal;
use crate::study::lifecycle::Run;
use crate::study::report::Concluded;
use crate::study::source::Contents;
use crate::study::source::{Opened, Reads};

impl Run {
    /// As [`Self::on`], by a fast search where the file and the options allow one.
    pub(in crate::study) async fn on_file(
        mut self,
        source: Opened,
        reads: Reads,
    ) -> Result<Concluded, Refusal> {
        let local = match &source.contents {
            Some(Contents::Array(array)) => FileBytes::open(array),
            _ => None,
        };
        let Some((layout, bytes)) = local else { return self.on(source, reads).await };
        let Some((search, groups)) = self.fast_search(&source, &reads, &layout)? else {
            return self.on(source, reads).await;
        };
        source.warnings.iter().for_each(|warning| self.watch.notices.add(warning.clone()));
        self.watch.pass_on();

        let start = std::time::Instant::now();
        // The search blocks, and a runtime hears Ctrl-C only while it runs: so it gets a thread.
        let is_stopped = Arc::new(AtomicBool::new(self.is_stopped()));
        let (flag, (sender, receiver)) = (is_stopped.clone(), oneshot::channel());
        let work = move || {
            let searched =
                search.run(bytes, &mut || flag.load(Ordering::Relaxed) || sender.is_canceled());
            drop(sender.send(searched));
        };
        let thread = std::thread::Builder::new().spawn(work);
        let thread =
            thread.map_err(|error| Refusal::new(format!("cannot start a thread: {error}")))?;
        let stop = self.stop.take().unwrap_or_else(|| Box::pin(future::pending()));
        let searched = match future::select(receiver, stop).await {
            Either::Left((searched, _)) => searched,
            Either::Right(((), receiver)) => {
                is_stopped.store(true, Ordering::Relaxed);
                receiver.await
            }
        };
        match searched {
            Ok(searched) => Ok(self.conclude(&source, groups, searched, start)),
            Err(_) => {
                std::panic::resume_unwind(thread.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}
