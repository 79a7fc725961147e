"""The measurements as Markdown: one table of all runs, and one of the targets."""

import operator
from collections.abc import Iterator
from statistics import median

from benchmarks.speed.jobs import BUCKLING_MODES, LARGEST_SIZE, MODES, PROGRAMS, SIZES, TARGET_SIZE, Job

ANALYSES = {
    "static": "static with stresses",
    "sweep": "peak of 7,200 states",
    "modes": f"{MODES} modes",
    "buckling": f"{BUCKLING_MODES} buckling modes",
    "rerun": "the example",
}
NAMES = {
    "calculix": "CalculiX",
    "ngsolve": "NGSolve",
    "skfem": "scikit-fem, SciPy",
    "pardiso": "cranktrain with Pardiso",
    "command": "`cranktrain modes`",
    "first": "first run",
    "again": "another pressure table",
}
RELATIONS = {"at least": operator.ge, "above": operator.gt, "at most": operator.le, "under": operator.lt}


class Measurements:
    def __init__(self, records: list[dict]) -> None:
        self.runs: dict[Job, dict[int, dict]] = {}
        for record in records:
            job = Job(record["analysis"], record["size"], record["program"])
            self.runs.setdefault(job, {})[record["round"]] = record

    def finished(self, job: Job) -> dict[int, dict]:
        return {number: run for number, run in self.runs.get(job, {}).items() if not run["problem"]}

    def ratios(self, top: Job, bottom: Job, figure: str = "seconds") -> list[float]:
        """One for each round that both finished."""
        above, below = self.finished(top), self.finished(bottom)
        return [above[number][figure] / below[number][figure] for number in above if number in below]

    def values(self, job: Job, figure: str) -> list[float]:
        return [run[figure] for run in self.finished(job).values() if figure in run]


def markdown(records: list[dict]) -> str:
    found = Measurements(records)
    runs = ["analysis", "unknowns", "program", "time [s]", "memory [GB]", "time ratio", "difference", "runs"]
    targets = ["target", "required", "measured", "runs", "verdict"]
    return _table(runs, list(_runs(found))) + "\n\n" + _table(targets, list(_targets(found)))


def _table(columns: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [columns, ["---"] * len(columns), *rows])


def _runs(found: Measurements) -> Iterator[list[str]]:
    for analysis, programs in PROGRAMS.items():
        for size in [*SIZES, "example"]:
            ours = Job(analysis, size, programs[0])
            unknowns = "".join(f"{count:,}" for count in found.values(ours, "unknowns")[:1])
            for job in (Job(analysis, size, program) for program in programs):
                if job in found.runs:
                    name = NAMES.get(job.program, job.program)
                    yield [ANALYSES[analysis], unknowns, name, *_figures(found, job, ours)]


def _figures(found: Measurements, job: Job, ours: Job) -> list[str]:
    seconds, ratios = found.values(job, "seconds"), found.ratios(job, ours)
    if not seconds:
        return [next(iter(found.runs[job].values()))["problem"], "", "", "", ""]
    differences = [
        f"{label}{100 * max(values):.2g} %"
        for figure, label in (("difference", ""), ("stress_difference", "stress "))
        if (values := found.values(job, figure))
    ]
    memory, ratio = median(found.values(job, "bytes")) / 1e9, f"{median(ratios):.3g}" if ratios else ""
    return [f"{median(seconds):.1f}", f"{memory:.2f}", ratio, ", ".join(differences), str(len(seconds))]


def _targets(found: Measurements) -> Iterator[list[str]]:
    static, sweep, modes, buckling = (Job(name, TARGET_SIZE, "cranktrain") for name in list(PROGRAMS)[:4])
    command, largest = Job("modes", TARGET_SIZE, "command"), Job("static", LARGEST_SIZE, "cranktrain")

    def peer(job: Job, program: str = "calculix") -> Job:
        return Job(job.analysis, job.size, program)

    for program, factor in (("calculix", 5), ("ngsolve", 2)):
        theirs, name = peer(static, program), NAMES[program]
        yield _judged(f"static: {name}'s time over ours", "at least", factor, found.ratios(theirs, static))
        yield _judged(f"static: {name}'s memory over ours", "above", 1, found.ratios(theirs, static, "bytes"))
    for name, job in (("modes", modes), (NAMES["command"], command), ("buckling", buckling)):
        yield _judged(f"{name}: CalculiX's time over ours", "at least", 6, found.ratios(peer(job), job))
    yield _judged("7,200 states over CalculiX's one", "at most", 1, found.ratios(sweep, peer(static)))
    for job, answer in ((static, "displacements"), (modes, "frequencies"), (buckling, "buckling factors")):
        percent = [100 * value for value in found.values(peer(job), "difference")]
        yield _judged(f"{answer}: difference from CalculiX [%]", "at most", 0.1, percent)
    for job in (static, modes):
        ratios = [] if any(found.values(job, "used_mkl")) else found.ratios(peer(job), job)
        yield _judged(f"{job.analysis} without MKL: CalculiX's time over ours", "at least", 1, ratios)
    for figure, name in (("seconds", "time"), ("bytes", "memory")):
        growth = found.ratios(largest, static, figure)
        yield _judged(f"static: growth in {name} to 2.3 million unknowns", "at most", 15, growth)
    rerun = found.ratios(Job("rerun", "example", "again"), Job("rerun", "example", "first"))
    yield _judged("the example with another pressure table, over its first run", "under", 0.2, rerun)


def _judged(target: str, relation: str, limit: float, values: list[float]) -> list[str]:
    if not values:
        return [target, f"{relation} {limit:g}", "", "0", "not measured"]
    verdict = "met" if RELATIONS[relation](median(values), limit) else "**missed**"
    return [target, f"{relation} {limit:g}", f"{median(values):.3g}", str(len(values)), verdict]
