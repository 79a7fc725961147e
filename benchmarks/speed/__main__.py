"""Time cranktrain and its peers as whole processes, and print the tables of docs/performance.md."""

import argparse
import itertools
import json
import math
import time
from dataclasses import asdict, replace
from pathlib import Path

from benchmarks.speed.jobs import PEERS, PROGRAMS, SIZES, Job, plan
from benchmarks.speed.report import Measurements, markdown
from benchmarks.speed.running import ROOT, Runner


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.speed", description=__doc__)
    add = parser.add_argument
    add("--sizes", nargs="+", choices=SIZES, default=list(SIZES)[1:], help="in unknowns")
    add("--analyses", nargs="+", choices=PROGRAMS, default=list(PROGRAMS))
    add("--peers", nargs="*", choices=PEERS, default=PEERS[:3])
    add("--repeats", type=int, default=3, help="rounds for the targets, or at the smallest size (3)")
    add("--limit", type=float, default=1800, help="seconds for a process that a target needs (1800)")
    add("--short-limit", type=float, default=600, help="seconds for any other process (600)")
    add("--minutes", type=float, default=math.inf, help="for everything; what does not fit is left out")
    add("--threads", type=int, default=2)
    add("--folder", type=Path, default=ROOT / "build" / "benchmark", help="for meshes, logs and results")
    add("--resume", action="store_true", help="keep the measurements so far, and make the missing ones")
    add("--report", action="store_true", help="only print the measurements so far")
    return parser.parse_args()


def read_records(path: Path) -> list[dict]:
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def measure(options: argparse.Namespace, path: Path) -> None:
    runner, end = Runner(path.parent, options.threads), time.monotonic() + 60 * options.minutes
    for number, jobs in plan(options.sizes, options.analyses, options.peers, options.repeats):
        found = Measurements(read_records(path))
        # What did not finish the first time is not repeated.
        jobs = [job for job in jobs if number not in found.runs.get(job, {})]
        jobs = [job for job in jobs if not number or found.finished(job)]
        if _expected_seconds(found, jobs) > end - time.monotonic():
            continue
        for job in jobs:
            limit = options.limit if job.for_a_target else options.short_limit
            if (left := end - time.monotonic()) <= 0:
                return
            record = (
                asdict(job) | {"round": number} | (_hopeless(found, job) or runner.run(job, min(limit, left)))
            )
            if record["problem"].startswith("out of time") and left < limit:
                return  # It did not get its fair time.
            print(f"{job}, run {number + 1}:", record["problem"] or f"{record['seconds']:.1f} s", flush=True)
            with path.open("a") as file:
                file.write(json.dumps(record) + "\n")


def _hopeless(found: Measurements, job: Job) -> dict | None:
    """A peer that ran out of time or memory on a smaller mesh is not tried on this one."""
    for size in itertools.takewhile(lambda size: size != job.size, SIZES):
        problem = found.runs.get(replace(job, size=size), {}).get(0, {}).get("problem", "")
        if problem.startswith("out of"):
            return {"problem": f"not tried: {problem} at {size}"}
    return None


def _expected_seconds(found: Measurements, jobs: list[Job]) -> float:
    return sum(max(found.values(job, "seconds"), default=0) for job in jobs)


def main() -> None:
    options = parse_options()
    path = options.folder.resolve() / "measurements.jsonl"
    path.parent.mkdir(parents=True, exist_ok=True)
    if not options.report:
        if path.exists() and not options.resume:
            path.replace(path.with_suffix(".previous.jsonl"))
        measure(options, path)
    print("\n" + markdown(read_records(path)))


if __name__ == "__main__":
    main()
