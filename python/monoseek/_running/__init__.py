"""Running probes: in the caller's thread, on threads, in fresh processes or on an executor."""
