//! The engine for several limits and for a measured objective.
