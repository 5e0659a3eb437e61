"""Runs a varicurve binary, and measures it as a whole process, files included."""

import json
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from outlines import Json

Arguments = Sequence[str | Path]

# In seconds: short beside the runs whose memory is reported, so little is allocated after the last look.
POLL_INTERVAL = 0.001


class RunFailed(Exception):
    """The program ended with a status other than 0."""


@dataclass(frozen=True)
class Program:
    """A binary, and the file that holds the output of its last run."""

    path: Path
    output: Path

    def run(self, arguments: Arguments, *, may_fail: bool = False) -> float:
        """Runs it once, and gives the time in seconds."""
        self.output.unlink(missing_ok=True)
        with self.output.open("wb") as output:
            # With standard error in a pipe, no progress is drawn, wherever the benchmarks are started from.
            start = time.perf_counter()
            process = subprocess.run([self.path, *arguments], stdout=output, stderr=subprocess.PIPE, check=False)
            seconds = time.perf_counter() - start
        if process.returncode != 0 and not may_fail:
            first_line = process.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise RunFailed(f"exit status {process.returncode}: {first_line or 'no message'}")
        return seconds

    def results(self) -> list[Json]:
        """The lines of JSON that the last run printed."""
        return [json.loads(line) for line in self.output.read_text().splitlines()]

    def peak_megabytes(self, arguments: Arguments) -> float:
        """Polled from /proc, since rusage would count the Python that we fork from."""
        kibibytes = 0
        with subprocess.Popen([self.path, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None:
                lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
                kibibytes = max([kibibytes, *(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))])
                time.sleep(POLL_INTERVAL)
        return kibibytes * 1024 / 1e6


def milliseconds(seconds: float) -> str:
    """A time, as a column of a report."""
    return f"{seconds * 1e3:9.1f} ms"
