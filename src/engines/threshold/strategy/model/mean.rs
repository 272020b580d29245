//! A mean that forgets, for learning how a search has gone lately.

/// The least weight of a new value: a mean follows about the last fifty.
pub(in crate::engines::threshold::strategy) const LEARNING_RATE: f64 = 0.02;

/// The mean of a first guess and the values so far, and later of the recent values only.
#[derive(Clone, Copy, Debug)]
pub(in crate::engines::threshold::strategy) struct RecentMean {
    pub(in crate::engines::threshold::strategy) value: f64,
    count: f64,
}

impl RecentMean {
    /// The guess counts as two values, so that the first real one does not decide alone.
    pub(in crate::engines::threshold::strategy) fn new(guess: f64) -> Self {
        Self { value: guess, count: 2.0 }
    }

    pub(in crate::engines::threshold::strategy) fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.value += (value - self.value) * self.count.recip().max(LEARNING_RATE);
    }
}
