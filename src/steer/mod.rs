//! Engines that wrap another, to change where it probes.
