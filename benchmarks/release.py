"""The working tree beside the last release, taking turns, so that a loss of speed shows before it is released.

    python -m benchmarks.release [--against REVISION|FOLDER] [--turns 10] [--only TEXT] [--allowed 1.15]

The default revision is the last commit to the newest folder of tests/released. It exits with 1 if any work takes longer
than the allowed multiple of the release's time.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from benchmarks.report import duration, print_table, processor
from benchmarks.workloads import WORKLOADS

ROOT = Path(__file__).parents[1]


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, capture_output=True).stdout


def last_release():
    folders = [path for path in (ROOT / "tests/released").iterdir() if path.name[0].isdigit()]
    newest = max(folders, key=lambda path: [int(part) for part in path.name.split(".")])
    # Fixtures may join the folder later, but its OpenAPI document is written once.
    return git("log", "-1", "--format=%h", "--", newest / "openapi.json").decode().strip()


@contextmanager
def checkout(against):
    """The folder that holds that version's `engine`."""
    if Path(against, "engine").is_dir():
        yield Path(against).resolve()
        return
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=git("archive", against, "engine"), check=True)
        yield Path(folder).resolve()


@contextmanager
def timer(tree):
    """A function that times one turn of a workload, in a process that imports the engine of this tree."""
    environment = os.environ | {"PYTHONPATH": str(tree / "engine"), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "benchmarks.workloads"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdin=pipe, stdout=pipe, text=True) as process:

        def answer():
            return json.loads(process.stdout.readline() or sys.exit(f"The engine in {tree} failed."))

        def seconds(name, turn):
            print(json.dumps([name, turn]), file=process.stdin, flush=True)
            return answer()

        imported = Path(answer()["file"]).resolve()
        if not imported.is_relative_to(tree / "engine"):
            sys.exit(f"{imported} was imported in place of the engine in {tree}.")
        yield seconds


def compare(name, before, now, turns):
    """The mean times, and the median of the turns' ratios. The two go first in turn, after a call that is not timed."""
    times = {before: [], now: []}
    for seconds in times:
        seconds(name, 0)
    for turn in range(turns):
        order = (now, before) if turn % 2 else (before, now)
        for seconds in order:
            times[seconds].append(seconds(name, turn))
    ratio = statistics.median(new / old for old, new in zip(times[before], times[now], strict=True))
    return statistics.mean(times[before]), statistics.mean(times[now]), ratio


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--against", metavar="REVISION|FOLDER")
    parser.add_argument("--turns", type=int, default=10)
    parser.add_argument("--only", default="", metavar="TEXT", help="the work whose name holds this text")
    parser.add_argument("--allowed", type=float, default=1.15)
    arguments = parser.parse_args()
    against = arguments.against or last_release()
    names = [name for name in WORKLOADS if arguments.only in name]
    with checkout(against) as release, timer(release) as before, timer(ROOT.resolve()) as now:
        results = {name: compare(name, before, now, arguments.turns) for name in names}
    print(f"CPU time a series on {processor()}, against {against}. The ratio is the median of the turns'.\n")
    rows = [[name, duration(old), duration(new), f"{ratio:.2f}"] for name, (old, new, ratio) in results.items()]
    print_table(["", "The release", "The working tree", "Ratio"], rows)
    slower = [name for name, (_, _, ratio) in results.items() if ratio > arguments.allowed]
    if slower:
        sys.exit(f"Slower than the release: {'; '.join(slower)}.")


if __name__ == "__main__":
    main()
