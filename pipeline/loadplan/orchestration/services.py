"""Runs `dagster dev` until standard input closes, so that it ends with `loadplan ui`, even if that is killed."""

import os
import runpy
import signal
import threading

if __name__ == "__main__":

    def stop_at_end_of_input() -> None:
        while os.read(0, 1):
            pass
        signal.raise_signal(signal.SIGINT)

    # A process that was started in the background is told to ignore SIGINT, on which Dagster stops.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=stop_at_end_of_input, daemon=True).start()
    runpy.run_module("dagster", run_name="__main__")
