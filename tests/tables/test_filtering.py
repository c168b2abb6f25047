"""Filtering during extraction gives the rules of the whole table that fit, as they were."""

import random
from functools import partial
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reordermt._core.errors import InputError
from reordermt._corpus.reading import write_tokens
from reordermt._experiment.jobs import Job
from reordermt._methods.hiero.train import cut_rules, grammar
from reordermt._methods.phrases.train import cut_phrases
from reordermt._tables.training import filtering
from reordermt._tables.training.extracting import extract
from reordermt._tables.training.filtering import Filter
from tests.helpers import MOSES_LIMITS, rows_by_sides, text_of
from tests.oracles import grammars
from tests.tables.test_large_tables import AMPLE, CORPUS, TINY, saved, table_of
from tests.toy import toy_pairs

TEXT = text_of(CORPUS)
INPUTS = [source for source, *_ in toy_pairs(random.Random(1), 3)]
ONLY = Filter.of(INPUTS, TEXT)
HIERO, PHRASES = partial(cut_rules, MOSES_LIMITS), partial(cut_phrases, 7, "word")
SETTINGS = [
    {},
    {"smoothing": "kneser-ney", "min_count_with_gaps": 2},
    {"smoothing": "kneser-ney", "counts": "pairs"},
    {"smoothing": "good-turing", "significance": "alpha-epsilon"},
]


def occurs(run, sentences):
    return any(words[i : i + len(run)] == run for words in sentences for i in range(len(words)))


def fits(source):
    runs = groupby(source, lambda symbol: isinstance(symbol, str))
    return all(occurs(list(run), INPUTS) for is_words, run in runs if is_words)


def described(table, occurrences):
    """All that is known of each rule, by its sides."""
    return {
        sides: (
            table.scores[row].tolist(),
            table.rules[row]["occurrences"],
            table.links.row(table.rules[row]["links"]).tolist(),
            table.orientation_counts[table.rules[row]["orientation"]].tolist(),
            table.orientation_prior.tolist(),
            (cuts := occurrences.cuts[occurrences.rule == row]).tobytes(),
            occurrences.sharing[cuts["block"]].tolist(),
        )
        for sides, row in rows_by_sides(table).items()
    }


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("cut", [HIERO, PHRASES], ids=["hiero", "phrases"])
def test_the_rules_that_fit_stay_as_they_were(cut, settings):
    whole = described(*table_of(extract(TEXT, cut, AMPLE), **settings))
    expected = {sides: known for sides, known in whole.items() if fits(sides[0])}
    assert 0 < len(expected) < len(whole)
    early = extract(TEXT, cut, AMPLE, ONLY, "smoothing" in settings)
    assert described(*table_of(early, **settings)) == expected


@pytest.mark.parametrize("settings", SETTINGS[::3])
@pytest.mark.parametrize(("budget", "shards", "bits"), [(TINY, 3, 128), (AMPLE, 50, 1)])
def test_early_equals_late_in_every_byte(tmp_path, monkeypatch, settings, budget, shards, bits):
    monkeypatch.setattr(filtering, "_BITS_PER_WORD", bits)  # with 1, many hashes collide
    late = table_of(extract(TEXT, HIERO, AMPLE)._replace(filter=ONLY), **settings)
    early = table_of(extract(TEXT, HIERO, budget, ONLY, True), shards, **settings)
    assert saved(tmp_path / "early", *early) == saved(tmp_path / "late", *late)


def test_little_more_is_kept_than_the_cuts_that_share_a_target_with_a_fitting_rule():
    def unordered(side):
        return tuple(0 if symbol == 1 else symbol for symbol in side)

    blocks = [rules for pair in CORPUS for _, rules in grammars.rules_in(*pair, MOSES_LIMITS)]
    cuts = [(source, unordered(target)) for rules in blocks for source, target, *_ in rules]
    targets = {target for source, target in cuts if fits(source)}
    needed = sum(target in targets for _, target in cuts)
    found = extract(TEXT, HIERO, AMPLE, ONLY)
    assert needed <= len(found.cuts) < needed + len(cuts) / 50 < len(cuts) / 2
    assert not len(found.dropped)


def sentences(words):
    return st.lists(st.lists(st.sampled_from(words), min_size=1, max_size=6), max_size=4)


@given(sentences("abc").filter(len), sentences("abd"))
def test_each_word_begins_the_longest_run_that_an_input_has(corpus, inputs):
    words = [word for sentence in corpus for word in sentence]
    expected = [
        sum(occurs(words[start:end], inputs) for end in range(start + 1, len(words) + 1))
        for start in range(len(words))
    ]
    text = text_of([(sentence, ["x"], [(0, 0)]) for sentence in corpus])
    assert Filter.of([[], *inputs], text).matched[:-1].tolist() == expected


def run_grammar(folder, name, inputs, shard=None, helpers=()):
    files = {
        "source": [source for source, *_ in CORPUS],
        "target": [target for _, target, _ in CORPUS],
        "links": [[f"{i}-{j}" for i, j in links] for *_, links in CORPUS],
        "to_translate": inputs,
    }
    for file, lines in files.items():
        write_tokens(folder / file, lines)
    paths, output = {file: [str(folder / file)] for file in files}, folder / name
    settings = MOSES_LIMITS._asdict() | {"smoothing": "kneser-ney", "counts": "occurrences"}
    settings |= {"pruning": {}} | ({"shard": shard} if shard else {})
    output.mkdir()
    grammar(Job("", "", "", "", settings, paths, paths, [], {}, None, output, helpers=helpers))
    return output


def test_the_stage_smooths_by_the_whole_table_with_shards_or_without(tmp_path):
    late = table_of(extract(TEXT, HIERO, AMPLE)._replace(filter=ONLY), smoothing="kneser-ney")[0]
    shards = [run_grammar(tmp_path, f"shard{n}", INPUTS, [n, 2]) for n in range(2)]
    for name, helpers in ("alone", []), ("gathered", shards):
        output = run_grammar(tmp_path, name, INPUTS, helpers=helpers)
        assert np.load(output / "model" / "scores.npy").tolist() == late.scores.tolist()


@pytest.mark.parametrize("inputs", [[], [["unheard-of"]]])
def test_a_filter_that_nothing_fits_is_an_error(tmp_path, inputs):
    with pytest.raises(InputError, match="`pruning` leaves something"):
        run_grammar(tmp_path, "empty", inputs)
