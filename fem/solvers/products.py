"""Products of a matrix of 3 x 3 blocks with many vectors, several times quicker than SciPy's."""

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fem.arrays import Floats, Indices
from fem.threads import in_blocks

_BLOCKS_AT_ONCE = 2**14
_NODES_IN_A_REGION = 2**14
_GATHERED_BYTES = 2**19  # stays in the processor's cache
_LARGE, _SHARES = 2**20, 4  # From so many blocks times vectors on, threads share a product.


class BlockRows:
    """Nodes with equally many neighbours, stacked: a node's three rows are then one dense product."""

    def __init__(self, matrix: sparse.bsr_array, dtype: DTypeLike = np.float64) -> None:
        lengths = np.diff(matrix.indptr)
        # A mesher's numbers jump about. Taken region by region, a node's neighbours are found in the cache.
        graph = sparse.csr_array((np.ones(len(matrix.indices), bool), matrix.indices, matrix.indptr))
        nearby = reverse_cuthill_mckee(graph, symmetric_mode=True)
        kinds = np.arange(len(nearby)) // _NODES_IN_A_REGION * (lengths.max() + 1) + lengths[nearby]
        self._order = nearby[np.argsort(kinds, kind="stable")].astype(np.intp)
        self._places = np.argsort(self._order)
        self._stacks: list[tuple[int, Indices, Floats]] = []
        self.dtype = np.dtype(dtype)
        store, first = np.empty(matrix.data.size, dtype), 0
        self._blocks = len(matrix.indices)
        for equal in np.split(self._order, np.flatnonzero(np.diff(np.sort(kinds))) + 1):
            length = int(lengths[equal[0]])
            for nodes in np.array_split(equal, -(-len(equal) * length // _BLOCKS_AT_ONCE)):
                slots = matrix.indptr[nodes, None] + np.arange(length)
                rows, store = store[: 9 * slots.size].reshape(-1, 3, length, 3), store[9 * slots.size :]
                rows[...] = matrix.data.take(slots, axis=0).swapaxes(1, 2)
                neighbours = self._places[matrix.indices[slots]]
                self._stacks.append((first, neighbours, rows.reshape(-1, 3, 3 * length)))
                first += len(nodes)

    def __matmul__(self, x: Floats) -> Floats:
        count = x.shape[1]
        if not count:
            return np.zeros((3 * len(self._places), 0), self.dtype)
        nodal = np.ascontiguousarray(x, self.dtype).reshape(-1, 3 * count).take(self._order, axis=0)
        product = np.empty((len(self._places), 3, count), self.dtype)

        def multiply(stacks: slice) -> None:
            for first, neighbours, rows in self._stacks[stacks]:
                own = product[first : first + len(rows)]
                step = max(1, _GATHERED_BYTES // (neighbours.shape[1] * nodal.strides[0]))
                for start in range(0, len(rows), step):
                    some = slice(start, start + step)
                    gathered = nodal.take(neighbours[some], axis=0)
                    np.matmul(rows[some], gathered.reshape(len(gathered), -1, count), out=own[some])

        shares = _SHARES if self._blocks * count > _LARGE else 1
        in_blocks(multiply, len(self._stacks), -(-len(self._stacks) // shares))
        return product.take(self._places, axis=0).reshape(-1, count)
