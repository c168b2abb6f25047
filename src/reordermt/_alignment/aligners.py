"""Word alignment by direction, with one of Thot's aligners or with our own.

An aligner gives each generated word its origin: the position of a given word, or NONE.
"""

import numpy as np

from reordermt._alignment.copies import link_copies
from reordermt._alignment.links import joined_links, require_linkable, row_batches, sorted_links
from reordermt._core.arrays import NONE, Ragged
from reordermt._corpus.vocabulary import Vocabulary


def align(
    source: Ragged,
    target: Ragged,
    *,
    reverse: bool,
    aligner: str,
    seed: int = 1,
    samplers: int = 1,
    vocabularies: tuple[Vocabulary, Vocabulary] | None = None,
    corpus_size: int | None = None,
) -> Ragged:
    """Links written `source-target`.

    Forward, each target word has at most one link; in reverse, each source word. With both sides'
    `vocabularies`, words that they spell alike are linked to their own copies. If the pairs are
    part of a corpus, its size sets how often the samplers sweep.
    """
    given, generated = (target, source) if reverse else (source, target)
    require_linkable(given)
    require_linkable(generated)
    sampling = seed, samplers, corpus_size or source.size
    if aligner == "builtin":
        from reordermt._alignment.sampling import align_by_sampling

        origins = align_by_sampling(given, generated, *sampling)
    else:
        from reordermt._alignment.thot_models import align_with_thot  # not on every platform

        origins = align_with_thot(given, generated, aligner, *sampling)
    return _finished(origins, given, generated, reverse, vocabularies)


def align_both_ways(
    source: Ragged, target: Ragged, vocabularies: tuple[Vocabulary, Vocabulary] | None = None
) -> tuple[Ragged, Ragged]:
    """Likewise forward and in reverse, by models that are trained to agree."""
    from reordermt._alignment.agreement.training import align_by_agreement

    require_linkable(source)
    require_linkable(target)
    forward, reverse = align_by_agreement(source, target)
    return (
        _finished(forward, source, target, False, vocabularies),
        _finished(reverse, target, source, True, vocabularies),
    )


def _finished(
    origins: Ragged,
    given: Ragged,
    generated: Ragged,
    reverse: bool,
    vocabularies: tuple[Vocabulary, Vocabulary] | None,
) -> Ragged:
    if vocabularies:
        link_copies(origins, given, generated, *(vocabularies[::-1] if reverse else vocabularies))
    return joined_links(_as_links(batch, reverse) for batch in row_batches(origins))


def _as_links(origins: Ragged, reverse: bool) -> Ragged:
    words = np.flatnonzero(origins.values != NONE)
    pair = origins.row_of_value()[words]
    sides = origins.values[words], words - origins.offsets[pair]
    return sorted_links(origins.size, pair, *(sides[::-1] if reverse else sides))
