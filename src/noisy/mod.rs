//! The engines for noisy sources, whose claims hold with a stated confidence.
