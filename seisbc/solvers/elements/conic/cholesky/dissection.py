"""Nested dissection by METIS (Karypis and Kumar 1998), which suits large meshes of solids."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def dissection_ranks(pattern: Any) -> NDArray | None:
    """Each row's turn, for a sparse pattern of cliques by rows. It is None without METIS."""
    try:
        import pymetis
    except ImportError:
        return None
    # Rows in the same cliques are one vertex. A chance likeness would only cost a little fill.
    by_row, labels = pattern.tocsc().astype(bool), np.random.default_rng(0).random(pattern.shape[0])
    _, first, vertex, weights = np.unique(
        by_row.T @ labels, return_index=True, return_inverse=True, return_counts=True
    )
    graph = (by_row[:, first].T @ by_row[:, first]).tocsr()
    graph.setdiag(False)
    graph.eliminate_zeros()
    if not graph.nnz:
        return None
    adjacency = pymetis.CSRAdjacency(graph.indptr, graph.indices)
    _, turns = pymetis.nested_dissection(adjacency, vweights=weights.tolist())
    return np.array(turns, float)[vertex]
