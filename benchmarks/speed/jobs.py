"""What is run, and in which order."""

from dataclasses import dataclass

#: The element size in m that gives about so many unknowns. Fillets get half of it.
SIZES = {"15k": 0.02, "60k": 0.006, "230k": 0.0033, "750k": 0.00205, "2300k": 0.001393}
TARGET_SIZE, LARGEST_SIZE = "230k", "2300k"
MODES, BUCKLING_MODES = 12, 4
#: The programs that run each analysis. "command" is `cranktrain modes`; "first" and "again" run the example.
PROGRAMS = {
    "static": ("cranktrain", "calculix", "ngsolve", "skfem", "pardiso"),
    "sweep": ("cranktrain",),
    "modes": ("cranktrain", "command", "calculix", "pardiso"),
    "buckling": ("cranktrain", "calculix", "pardiso"),
    "rerun": ("first", "again"),
}
PEERS = ("calculix", "ngsolve", "skfem", "pardiso")


@dataclass(frozen=True)
class Job:
    analysis: str
    size: str
    program: str

    @property
    def for_a_target(self) -> bool:
        at_target_size = self.size == TARGET_SIZE and self.program not in ("skfem", "pardiso")
        return at_target_size or self.size in (LARGEST_SIZE, "example")

    def __str__(self) -> str:
        return f"{self.analysis}_{self.size}_{self.program}"


def plan(
    sizes: list[str], analyses: list[str], peers: list[str], repeats: int
) -> list[tuple[int, list[Job]]]:
    """Numbered rounds of jobs that are compared with each other, the most important first.

    Every target comes once, then the rest of the table, then the repeats. Static runs at every size, and the
    other analyses at one: that of the targets, or else the smallest.
    """
    main = TARGET_SIZE if TARGET_SIZE in sizes else min(sizes, key=list(SIZES).index)
    groups = []
    for analysis in (name for name in PROGRAMS if name in analyses):
        for size in {"static": sizes, "rerun": ["example"]}.get(analysis, [main]):
            wanted = [] if size == LARGEST_SIZE else peers
            programs = [name for name in PROGRAMS[analysis] if name not in PEERS or name in wanted]
            groups.append([Job(analysis, size, program) for program in programs])
    groups.sort(key=lambda jobs: not jobs[0].for_a_target)
    repeated = [jobs for jobs in groups if jobs[0].size == main or jobs[0].for_a_target]
    repeated.sort(key=lambda jobs: jobs[0].analysis == "modes")  # CalculiX takes the longest over these.
    return [(0, jobs) for jobs in groups] + [
        (number, jobs) for number in range(1, repeats) for jobs in repeated
    ]
