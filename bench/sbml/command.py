"""Runs the command, and sorts its answers into right, wrong and refused."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

RIGHT, WRONG, FAILED = "right", "wrong", "failed"


@dataclass(frozen=True)
class Outcome:
    verdict: str
    detail: str = ""


class CommandError(Exception):
    pass


def run(arguments: Sequence[str | Path], seconds: float = 60) -> tuple[str, str]:
    """Returns what the command prints, and its warnings."""
    try:
        done = subprocess.run(arguments, capture_output=True, text=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired as error:
        raise CommandError(f"no answer in {seconds} s") from error
    if done.returncode != 0:
        raise CommandError(" ".join(done.stderr.split())[:300])
    return done.stdout, done.stderr


def solve(
    binary: Path, model: Path, times: Sequence[float], columns: Sequence[str], flags: Sequence[str] = ()
) -> tuple[list[list[float]], str]:
    """Returns a row for each time, without the time, and the warnings."""
    span = ["--time", f"0,{times[-1]!r}", "--at", ",".join(map(repr, times))]
    text, warnings = run(
        [binary, "solve", model, "-q", "--threads", "1", *span, "--columns", ",".join(columns), *flags]
    )
    header, *lines = text.splitlines()
    if header.split(",") != ["t", *columns] or len(lines) != len(times):
        raise CommandError(f"{len(lines)} rows under the header {header}")
    return [[float(cell) for cell in line.split(",")[1:]] for line in lines], warnings
