"""One part's safety against fatigue over its whole surface, and its worst place."""

from dataclasses import dataclass

import numpy as np

from cranktrain.pipeline.parts import part_mesh, spoken
from cranktrain.pipeline.run import Run
from cranktrain.strength.fatigue.criterion import CriticalPlane, critical_plane
from cranktrain.strength.fatigue.fkm import Endurance
from cranktrain.strength.fatigue.gradient import relative_gradients
from cranktrain.strength.fatigue.histories import Histories, histories_of, whole_fields
from cranktrain.strength.fatigue.planes import MEDIUM
from cranktrain.strength.fatigue.search import FIRST_PASS, estimate, refined
from cranktrain.strength.fatigue.surface import surface_endurance
from cranktrain.strength.part_model import Array
from cranktrain.strength.uncertainty import judged_nodes
from fem.threads import side_by_side

_FINALISTS = 3


@dataclass(frozen=True, eq=False)
class Assessment:
    """Arrays and `worst` count the mesh's surface nodes."""

    part: str
    histories: Histories
    gradient: Array
    endurance: Endurance
    #: The endurance, Pa; infinite at a node that is excluded, or too hot for the material's data.
    strength: Array
    equivalent: Array
    too_hot: bool
    worst: int
    #: At the worst node: the widest cycle between any two states, and each operating point's own cycle.
    envelope: CriticalPlane
    by_cycle: list[CriticalPlane]

    @property
    def safety(self) -> Array:
        return self.endurance.amplitude / np.maximum(self.equivalent, 1e-3)


def assess(run: Run, part: str) -> Assessment:
    mesh, histories = part_mesh(run, part), histories_of(run, part)
    run.announce(f"fatigue of the {spoken(part)}")
    criterion = surface_endurance(run, part, 0.0).criterion
    problem = histories.fields, histories.states, histories.steady, criterion
    first = estimate(*problem, *FIRST_PASS)
    ranges = histories.states[first.pairs[0]] - histories.states[first.pairs[1]]
    gradient = relative_gradients(mesh, whole_fields(run, part), ranges)
    endurance = surface_endurance(run, part, gradient)

    judged, known = judged_nodes(run, part)[mesh.surface_nodes], np.isfinite(endurance.amplitude)
    strength = np.where(judged & known, endurance.amplitude, np.inf)
    equivalent = refined(first, *problem, strength)

    def in_all_states(node: int) -> CriticalPlane:
        return critical_plane(histories.at(node), criterion, steady=histories.steady[node])

    nodes = np.argsort(equivalent / strength)[-_FINALISTS:].tolist()
    finalists = dict(zip(nodes, side_by_side(in_all_states, nodes), strict=True))
    for node, plane in finalists.items():
        equivalent[node] = max(equivalent[node], plane.equivalent)
    worst = max(finalists, key=lambda node: equivalent[node] / strength[node])
    history, steady = histories.at(worst), histories.steady[worst]
    by_cycle = [
        critical_plane(history[cycle.rows], criterion, steady=steady, grid=MEDIUM)
        for cycle in histories.cycles
    ]
    # A narrower cycle at a higher mean can, in rare cases, do more harm than the widest.
    equivalent[worst] = max(equivalent[worst], *(plane.equivalent for plane in by_cycle))
    too_hot = bool((judged & ~known).any())
    return Assessment(
        part, histories, gradient, endurance, strength, equivalent, too_hot, worst, finalists[worst], by_cycle
    )
