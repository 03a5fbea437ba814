"""The process-wide settings of the heap and the garbage collector. Only a program's entry point may call these."""

import gc


def tune_memory() -> None:
    """Start-up makes many objects and little garbage; collecting at the usual rate costs a tenth of its time."""
    gc.set_threshold(50_000)
