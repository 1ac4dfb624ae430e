#!/usr/bin/env python3
"""Run .ode files through XPPAUT and through thetalag-cli, and compare the numbers.

Usage: compare-with-xppaut.py THETALAG_CLI FILE_OR_FOLDER...

The exit status is 1 unless each file agrees, is refused for a known reason or fails in XPPAUT too.
"""

import math
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

TOLERANCE = 1e-5  # of a column's largest value; XPPAUT writes single precision
SMALLEST_SCALE = 1e-6  # for a column that is zero but for rounding
SHORT_TIME = 2.0
SAMPLES = 20
# With delays, switches or stale fixed variables XPPAUT is of first order, and needs the later ones.
STEP_COUNTS = (4_000, 40_000, 400_000, 4_000_000)
VOLTERRA_STEP_COUNTS = (400, 4_000)  # its cost grows with their square
TIMEOUT_SECONDS = 120

REFUSALS = {
    "Markov": "Markov chains",
    "Algebraic": "algebraic equations",
    "Maps": "maps",
    "compiled libraries": "compiled libraries",
}

# States that the translation adds, and XPPAUT has no column for.
ADDED_STATE = re.compile(r"_lagged$")
STOCHASTIC = re.compile(r"(?m)^noise |^random_uniform|^# Note: These random")

Rows = list[list[float]]


class Failure(Exception):
    """The two programs disagree, or ours breaks down."""


@dataclass(frozen=True)
class Span:
    start: float
    length: float

    def times(self) -> list[float]:
        return [self.start + self.length * i / SAMPLES for i in range(SAMPLES + 1)]


def run(command: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        cwd=folder,
        env={**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "", "HOME": str(folder)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=TIMEOUT_SECONDS,
        check=False,
    )


def with_lines(ode: str, lines: list[str]) -> str:
    """The model with more lines before its end, making one run that writes every column."""
    model = re.split(r"(?im)^\s*d(?:one)?\s*$", ode)[0]
    model = re.sub(r"(?im)^only .*|^set [^}]*}", "", model)
    return "\n".join([model, *lines, "done", ""])


def nudged(ode: str, states: dict[str, float]) -> str:
    """Many examples start at rest or have terms switched off, which would hide a mistake."""

    def switch_on(line: re.Match[str]) -> str:
        return re.sub(r"=(0+\.?0*)(?=[\s,]|$)", "=0.03", line[0])

    starts = [
        f"init {name}={value + (0.011 + 0.003 * (i % 7)) * max(abs(value), 1):.6g}"
        for i, (name, value) in enumerate(states.items())
    ]
    ode = re.sub(r"(?m)^\w+\[\d+\.\.\d+\]\(0\)=.*", "", ode)  # XPPAUT would prefer it to init
    return with_lines(re.sub(r"(?im)^p[a-z]* +[^= ].*", switch_on, ode), starts)


def spoiled(dde: str) -> str:
    """A translation whose first equation is slightly wrong."""
    return re.sub(r"(?m)^(\w+') = ([^#\n]*)", r"\1 = 1.01*(\2) + 0.001", dde, count=1)


def short_span(ode: str, dde: str) -> Span:
    """Long enough for the delays to reach past the history."""
    start, end = map(float, re.findall(r"(?m)^time (\S+) to (\S+)", dde)[0])
    delays = [float(delay) for delay in re.findall(r"(?im)^@.*\bdelay=([\d.]+)", ode)]
    return Span(start, min(end - start, max([SHORT_TIME, *delays])))


def columns(dde: str) -> list[str]:
    """Ours in XPPAUT's order: the states, integral equations among them, and then the outputs."""
    states = [re.sub("_integral$", "", name) for name in re.findall(r"(?m)^(\w+)' = ", dde)]
    outputs = [name for name in re.findall(r"(?m)^output (\w+) = ", dde) if name not in states]
    return ["t", *(name for name in states if not ADDED_STATE.search(name)), *outputs]


def distance(ours: Rows, theirs: Rows) -> float:
    """The largest difference in any column, relative to that column's size."""
    if [len(row) for row in ours] != [len(row) for row in theirs]:
        return math.inf
    largest = 0.0
    for our_column, their_column in zip(zip(*ours), zip(*theirs)):
        scale = max(SMALLEST_SCALE, *map(abs, their_column))
        for our, their in zip(our_column, their_column):
            if not math.isfinite(our - their):
                return math.inf
            largest = max(largest, abs(our - their) / scale)
    return largest


def extrapolated(coarse: Rows, fine: Rows) -> Rows:
    """Richardson's limit of a method of first order that has taken ten times the steps."""
    return [[b + (b - a) / 9 for a, b in zip(*rows)] for rows in zip(coarse, fine)]


@dataclass(frozen=True)
class Programs:
    cli: str
    folder: Path

    def translate(self, ode: str) -> subprocess.CompletedProcess[str]:
        (self.folder / "model.ode").write_text(ode, encoding="latin-1")
        return run([self.cli, "import", "model.ode"], self.folder)

    def solve(self, dde: str, options: list[str]) -> tuple[list[str], Rows]:
        (self.folder / "model.dde").write_text(dde, encoding="utf-8")
        result = run([self.cli, "solve", "model.dde", *options], self.folder)
        if result.returncode != 0:
            raise Failure(f"solve ends with {result.returncode}: {result.stderr.strip()}")
        header, *lines = result.stdout.splitlines()
        return header.split(","), [[float(cell) for cell in line.split(",")] for line in lines]

    def sample(self, dde: str, span: Span) -> tuple[list[str], Rows]:
        times = span.times()
        at = ",".join(map(repr, times))
        options = ["--method", "reference", "--to", repr(times[-1]), f"--at={at}"]
        if "_integral' = " in dde:  # the reference crawls on a singular integral equation
            options += ["--method", "implicit", "--step", repr(span.length / 4000)]
        header, rows = self.solve(dde, options)
        wanted = columns(dde)
        return wanted, [[row[header.index(name)] for name in wanted] for row in rows]

    def xppaut(self, ode: str) -> Rows:
        """Empty if XPPAUT rejects the model: its exit status tells nothing."""
        output = self.folder / "output.dat"
        output.unlink(missing_ok=True)
        (self.folder / "model.ode").write_text(ode, encoding="latin-1")
        if run(["xppaut", "model.ode", "-silent"], self.folder).returncode == -signal.SIGSEGV:
            raise Failure("XPPAUT crashes")
        lines = output.read_text().splitlines() if output.exists() else []
        return [[float(cell) for cell in line.split()] for line in lines]

    def confirm(self, ode: str, span: Span, ours: Rows) -> Rows:
        """XPPAUT's rows at the first step that is small enough for them to agree with ours."""
        distances: list[float] = []
        coarse: Rows = []
        has_memory = re.search(r"(?i)int[{[]", ode)
        for steps in VOLTERRA_STEP_COUNTS if has_memory else STEP_COUNTS:
            options = [
                f"@ total={span.length!r},dt={span.length / steps!r},nout={steps // SAMPLES}",
                f"@ meth=rungekutta,bound=1e30,trans={span.start!r},vmaxpts={steps + 2}",
            ]
            theirs = self.xppaut(with_lines(ode, options))[: SAMPLES + 1]
            if not theirs:
                raise Failure("XPPAUT writes nothing")
            # XPPAUT writes its first row before it has computed networks and integral equations.
            if has_memory or re.search(r"(?im)^special ", ode):
                theirs[0] = ours[0]
            fine = theirs
            if coarse and distance(ours, fine) > TOLERANCE:
                limit = extrapolated(coarse, fine)
                theirs = limit if distance(ours, limit) <= TOLERANCE else fine
            coarse = fine
            distances.append(distance(ours, theirs))
            if distances[-1] <= TOLERANCE:
                return theirs
            if len(distances) > 1 and distances[-1] > 0.9 * distances[-2]:
                break
        raise Failure("differs by " + ", ".join(f"{value:.1e}" for value in distances))


def explain_refusal(programs: Programs, ode: str, message: str) -> str:
    for word, reason in REFUSALS.items():
        if word in message:
            return f"refused: {reason}"
    if programs.xppaut(ode):
        raise Failure(f"refused, though XPPAUT runs it: {message}")
    return "refused: XPPAUT rejects it too"


def judge(programs: Programs, ode: str) -> tuple[str, str]:
    """The verdict and a detail."""
    imported = programs.translate(ode)
    if imported.returncode == 2:
        message = imported.stderr.splitlines()[0]
        return explain_refusal(programs, ode, message), message
    if imported.returncode != 0:
        raise Failure(f"import ends with {imported.returncode}")
    dde = imported.stdout
    if STOCHASTIC.search(dde):
        programs.solve(dde, ["--every", "1000000"])
        return "runs, with other random numbers", "not compared"
    span = short_span(ode, dde)
    header, ours = programs.sample(dde, span)
    largest = distance(ours, programs.confirm(ode, span, ours))

    states = re.findall(r"(?m)^(\w+)' = ", dde)
    moved_ode = nudged(ode, {name: value for name, value in zip(header, ours[0]) if name in states})
    moved_dde = programs.translate(moved_ode).stdout
    ours = programs.sample(moved_dde, span)[1]
    theirs = programs.confirm(moved_ode, span, ours)
    largest = max(largest, distance(ours, theirs))

    if distance(programs.sample(spoiled(moved_dde), span)[1], theirs) <= TOLERANCE:
        raise Failure("a wrong translation would pass too")
    programs.solve(dde, ["--every", "1000000"])
    if on_purpose := re.search(r".*XPPAUT.* Here .*", imported.stderr):
        return "agrees over this time, but differs on purpose", on_purpose[0]
    return "agrees", f"within {largest:.1e}"


def main(cli: str, paths: list[Path]) -> int:
    files = [file for path in paths for file in sorted(path.rglob("*.ode")) or [path]]
    verdicts: Counter[str] = Counter()
    for file in files:
        with tempfile.TemporaryDirectory() as folder:
            try:
                ode = file.read_text(encoding="latin-1")
                verdict, detail = judge(Programs(cli, Path(folder)), ode)
            except (Failure, subprocess.TimeoutExpired) as failure:
                verdict, detail = "FAILS", str(failure)
        verdicts[verdict] += 1
        print(f"{file.parent.name}/{file.name}: {verdict} ({detail})", flush=True)
    print(f"\n{len(files):4} files")
    for verdict, count in sorted(verdicts.items()):
        print(f"{count:4} {verdict}")
    return 1 if verdicts["FAILS"] else 0


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    sys.exit(main(os.path.abspath(sys.argv[1]), [Path(path) for path in sys.argv[2:]]))
