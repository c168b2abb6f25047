"""What Moses reads and we do not: its name, and how to come by what we do read."""

from typing import NamedTuple


class Unreadable(NamedTuple):
    name: str
    remedy: str


def _table(name: str, maker: str) -> Unreadable:
    return Unreadable(
        name,
        f"Give PhraseDictionaryMemory the text table that `{maker}` was run on. If that is lost, "
        "`train-model.perl -first-step 5 -last-step 6` makes it again from the aligned corpus.",
    )


def _reordering(name: str, maker: str) -> Unreadable:
    return Unreadable(
        name,
        f"Give the text table that `{maker}` was run on. If that is lost, "
        "`train-model.perl -first-step 5 -last-step 7` makes it again from the aligned corpus.",
    )


_COMPACT = _table("a compact phrase table", "processPhraseTableMin")
_BINARY = _table("a binarised phrase table", "processPhraseTable")
_ON_DISK = _table("an OnDisk table", "CreateOnDiskPt")
_PROBING = _table("a ProbingPT table", "CreateProbingPT")
_SUFFIX_ARRAY = Unreadable(
    "a suffix array over a corpus",
    "Make a text table with `train-model.perl -first-step 4 -last-step 6`, and give it to "
    "PhraseDictionaryMemory.",
)
_OTHER_LM = Unreadable(
    "a language model in neither ARPA's format nor KenLM's",
    "Make one from its text with `lmplz -o 5 < text > lm.arpa`, and give that to KENLM.",
)
FACTORS = Unreadable(
    "a part of a factored model",
    "Only words, factor 0, are read: train with `train-model.perl -translation-factors 0-0`.",
)

BY_FEATURE = {
    "PhraseDictionaryCompact": _COMPACT,
    "PhraseDictionaryBinary": _BINARY,
    "PhraseDictionaryOnDisk": _ON_DISK,
    "ProbingPT": _PROBING,
    "Generation": FACTORS,
    "Mmsapt": _SUFFIX_ARRAY,
    **{
        f"PhraseDictionary{kind}": _SUFFIX_ARRAY
        for kind in ("SuffixArray", "ALSuffixArray", "DynSuffixArray", "BitextSampling")
    },
    **dict.fromkeys(("RANDLM", "DALM", "NeuralLM", "MaxEntLM", "OxLM"), _OTHER_LM),
}
BY_SUFFIX = {
    ".minphr": _COMPACT,
    ".binphr.idx": _BINARY,
    ".minlexr": _reordering("a compact reordering table", "processLexicalTableMin"),
    ".binlexr.idx": _reordering("a binarised reordering table", "processLexicalTable"),
    ".BloomMap": _OTHER_LM._replace(name="a RandLM binary"),
}
BY_CONTENT = {"Source.dat": _ON_DISK, "probing_hash.dat": _PROBING}
