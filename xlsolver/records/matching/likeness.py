"""The few products that each line looks most like: TF-IDF over groups of letters, and their cosine."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

_GROUPS = (3, 4)
_CELLS_AT_ONCE = 4_000_000


def most_alike(
    lines: Sequence[Sequence[str]], products: Sequence[Sequence[str]], count: int
) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
    """For each line, the positions of `count` products and their likeness from 0 to 1, the highest first."""
    words: dict[str, int] = {}
    in_names = _incidence([*products, *lines], words)
    names = in_names @ _incidence(map(_letter_groups, words), {})
    names.data = np.sqrt(names.data)
    frequency = np.bincount(names.indices, minlength=names.shape[1])
    names.data *= np.log1p(names.shape[0] / frequency).astype(np.float32)[names.indices]
    lengths = np.sqrt(names.multiply(names).sum(axis=1))
    names.data /= np.repeat(lengths, np.diff(names.indptr))
    ours, theirs = names[: len(products)].T.tocsr(), names[len(products) :]

    count, step = min(count, len(products)), max(_CELLS_AT_ONCE // len(products), 1)
    positions, scores = np.empty((len(lines), count), np.intp), np.empty((len(lines), count), np.float32)
    for start in range(0, len(lines), step):
        likeness = (theirs[start : start + step] @ ours).toarray()
        rows = np.arange(len(likeness))
        # For a few places this is faster than partitioning, and ties go to the earlier product.
        for place in range(count):
            best = likeness.argmax(axis=1)
            positions[start + rows, place], scores[start + rows, place] = best, likeness[rows, best]
            likeness[rows, best] = -1
    return positions, scores


def _letter_groups(word: str) -> list[str]:
    spaced = f" {word} "
    return [spaced[at : at + size] for size in _GROUPS for at in range(len(spaced) - size + 1)]


def _incidence(rows: Iterable[Sequence[str]], columns: dict[str, int]) -> sparse.csr_array:
    """Numbers each new item in `columns`."""
    indices, ends = [], [0]
    for row in rows:
        indices += [columns.setdefault(item, len(columns)) for item in row]
        ends.append(len(indices))
    ones = np.ones(len(indices), np.float32)
    return sparse.csr_array((ones, np.array(indices, np.int32), ends), shape=(len(ends) - 1, len(columns)))
