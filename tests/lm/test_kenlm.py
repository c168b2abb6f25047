"""The binaries are KenLM's own, and so are the scores beside them: see binaries/make.py."""

import gzip
import json
import random
from pathlib import Path

import numpy as np
import pytest

from reordermt import InputError, LanguageModel
from reordermt._lm.kenlm.key_search import Terms, matching_pairs

FOLDER = Path(__file__).parent / "binaries"
KENLM = json.loads((FOLDER / "kenlm.json").read_text("utf-8"))
ORDER, STRUCTURE, HAS_WORDS, STRUCTURE_VERSION, FIRST_COUNT = 88, 96, 100, 104, 108  # offsets


def scores(path):
    return list(map(LanguageModel.read_arpa(path).score, KENLM["sentences"]))


@pytest.mark.parametrize("name", KENLM["scores"])
def test_a_binary_scores_as_in_kenlm_and_as_its_arpa_file_unless_quantised(name):
    ours, arpa = scores(FOLDER / name), scores((FOLDER / name).with_suffix(".arpa"))
    assert ours == pytest.approx(list(map(float, KENLM["scores"][name].split())), abs=1e-3)
    assert (ours == pytest.approx(arpa, abs=1e-4)) == ("quantized" not in name)


def test_content_tells_the_kind_whatever_the_name(tmp_path):
    (tmp_path / "lm.arpa").write_bytes(gzip.compress((FOLDER / "pruned.probing").read_bytes()))
    (tmp_path / "lm.blm").write_bytes((FOLDER / "pruned.arpa").read_bytes())
    assert scores(tmp_path / "lm.arpa") == pytest.approx(scores(tmp_path / "lm.blm"), abs=1e-4)


def test_pairs_are_found_across_tiles_and_only_within_groups():
    left, right = np.random.default_rng(0).integers(0, 2**64, (2, 3000), np.uint64)
    groups = np.arange(3000) % 2
    wanted = [(i, (7 * i) % 3000) for i in range(3000)]
    keys = np.array([left[i] ^ right[j] for i, j in [*wanted, (0, 1)]])
    found = matching_pairs(Terms.of(left, groups, 2), Terms.of(right, groups, 2), keys)
    assert sorted(found.tolist()) == [(i, j, i) for i, j in wanted]


@pytest.mark.parametrize("name", ["pruned.probing", "pruned.quantized-array"])
@pytest.mark.parametrize(
    ("place", "new", "message"),
    [
        (b"version 5", b"version 4", "another format version"),
        (b"format version", b"incomplete\n", "did not finish"),
        (b"\0\0\x80\x3f", b"\x3f\x80\0\0", "big-endian"),
        (b"<unk>\0", b"<unq>\0", "words are not all in their place"),
        (b"</s>\0", b"</t>\0", "</s> is missing"),
        (ORDER, b"\0", "order or its counts"),
        (STRUCTURE, b"\x09", "unknown type 9"),
        (HAS_WORDS, b"\0", "without its vocabulary"),
        (STRUCTURE_VERSION, b"\x07", "version 7 of its data structure"),
        (FIRST_COUNT, b"\xff" * 8, "damaged"),
        (FIRST_COUNT + 16, b"\xff" * 6, "damaged"),
    ],
)
def test_a_fault_is_named_with_its_remedy(tmp_path, name, place, new, message):
    content = bytearray((FOLDER / name).read_bytes())
    start = place if isinstance(place, int) else content.index(place)
    content[start : start + len(new)] = new
    (tmp_path / "lm").write_bytes(content)
    with pytest.raises(InputError, match=f"lm: is a KenLM binary .*{message}.*build_binary"):
        scores(tmp_path / "lm")


@pytest.mark.parametrize("name", [name for name in KENLM["scores"] if "bigram" not in name])
def test_a_cut_file_is_refused_and_a_changed_one_is_refused_or_scores(tmp_path, name):
    whole, chance, file = (FOLDER / name).read_bytes(), random.Random(0), tmp_path / "lm"
    for length in [*range(0, len(whole), 97), len(whole) - 1]:
        file.write_bytes(whole[:length])
        with pytest.raises(InputError):
            LanguageModel.read_arpa(file)
    refused = 0
    for _ in range(150):
        content = bytearray(whole)
        content[int(len(whole) * chance.random() ** 2)] = chance.randrange(256)
        file.write_bytes(content)
        try:
            assert np.isfinite(LanguageModel.read_arpa(file).score("the cat sees a yak ."))
        except InputError:
            refused += 1
    assert refused
