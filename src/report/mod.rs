//! One result, as a summary, advice, JSON, CSV and plots.
