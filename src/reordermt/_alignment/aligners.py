"""One direction of word alignment, with one of Thot's aligners or with our own."""

from reordermt._core.arrays import Ragged


def align(
    source: Ragged, target: Ragged, *, reverse: bool, aligner: str, seed: int = 1, samplers: int = 1
) -> Ragged:
    """Links written `source-target`.

    Forward, each target word has at most one link; in reverse, each source word.
    """
    if aligner == "builtin":
        from reordermt._alignment.sampling import align_by_sampling

        return align_by_sampling(source, target, reverse, seed, samplers)
    from reordermt._alignment.thot_models import align_with_thot  # not every platform has Thot

    return align_with_thot(source, target, reverse, aligner, seed, samplers)
