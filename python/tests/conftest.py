"""What every test takes for granted."""

import signal

import pytest


@pytest.fixture(autouse=True)
def ctrl_c_interrupts():
    """A shell's background job ignores Ctrl-C, and importing dask-jobqueue makes it an exit."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
