"""Random Hiero models with any of the features, both as a decoder and as plain Python."""

import math
import random
from collections import Counter, defaultdict
from functools import cache, partial

import numpy as np

from reordermt._core.arrays import NONE, offsets_of
from reordermt._lm.arpa import read_arpa
from reordermt._lm.table import LanguageModel
from reordermt._methods.discriminative.train import WEIGHTS, ReorderingClassifier, WordWeights
from reordermt._methods.lexicons.train import save_scores
from reordermt._methods.orientation import context
from reordermt._search.decoder import Batch
from reordermt._search.derivation import word_links
from reordermt._syntax.choices import Tool
from reordermt._syntax.tagging import load_tagger, make_tagger
from reordermt._tables.features import initial_weights
from reordermt._tables.labels import SIGNATURE, Labels
from reordermt._tables.moses_rules import read_rule_table
from tests.helpers import hiero_decoder, rows_by_sides
from tests.oracles import derivations as oracle
from tests.oracles import language_models

PRIOR = {"A": 0.5, "B": 0.3, "C": 0.2}
BIAS = -0.4


class Model:
    def __init__(self, folder, seed, settings, rules=None):
        folder.mkdir(exist_ok=True)
        self.chance = chance = random.Random(seed)
        self.settings, self.max_span = settings, 3 + seed % 3 if rules is None else 10
        self.is_strict = settings.get("label_matching") == "strict"
        lm = self._make_lm(folder / "lm", order=1 + seed % 4)
        grammar = self._make_grammar(folder / "rules", rules or oracle.random_grammar(chance, 22))
        fixed = {"search": {"max_span": self.max_span}}
        self.decoder = hiero_decoder(grammar, lm, settings | fixed, self._make_parts(folder))
        weights = len(initial_weights(self.decoder.features))
        self.weights = np.array([chance.uniform(-1, 1) for _ in range(weights)])

    def _make_lm(self, path, order):
        entries = language_models.random_model(self.chance, "wxya", order)
        path.write_text(language_models.arpa_text(entries, order))
        backed_off = language_models.backed_off(entries)

        @cache
        def logprob(words):
            known = [word if (word,) in entries else language_models.UNKNOWN for word in words]
            return language_models.sentence_logprob(backed_off, order, known)

        self.lm = lambda words: logprob(tuple(words))
        return LanguageModel.of(read_arpa(path))

    def _make_grammar(self, path, rules):
        path.write_text(oracle.moses_table(rules))
        grammar = read_rule_table(path, 4, orientation=True)
        self.rows = rows_by_sides(grammar)
        self.rules = sorted(rules, key=lambda rule: self.rows[rule[:2]])
        grammar.rules["occurrences"] = [rule.occurrences for rule in self.rules]
        return grammar

    def _make_parts(self, folder):
        """The models beside the grammar. Lexicons score a rule by its row."""
        names = ["labels", "soft_syntax", "discriminative", "dwl", "triplets"]
        names += ["orientation_context", "orientation_classes"]
        parts = {name: folder / name for name in names}
        if "labels" in self.settings:
            purpose, kept = ("strict", None) if self.is_strict else ("soft", 1)
            self._labels(purpose, kept).save(parts["labels"])
        if "soft_syntax" in self.settings:
            self._labels("preference", None).save(parts["soft_syntax"])
        if "discriminative_reordering" in self.settings:
            self._classifier().save(parts["discriminative"])
        if "orientation_context" in self.settings:
            self._context(parts["orientation_classes"]).save(parts["orientation_context"])
        for name in self.settings.get("word_lexicons", ()):
            scores = [_lexicon_scores(name, row) for row in range(len(self.rules))]
            save_scores(parts[name], np.array(scores, np.float32))
        return parts

    def _labels(self, purpose, kept):
        names, signatures, scores = list(PRIOR), [], []
        for rule in self.rules:
            for head, wanted, probability in rule.variants[:kept]:
                gaps = (*map(names.index, wanted), NONE, NONE)[:2]
                signatures.append((names.index(head), gaps, rule.inverted))
                scores.append([math.log(probability) if purpose == "strict" else probability])
        distinct = sorted(set(signatures))
        return Labels(
            purpose,
            names,
            np.array(list(PRIOR.values())),
            np.array(distinct, SIGNATURE),
            offsets_of([len(rule.variants[:kept]) for rule in self.rules]),
            np.array([distinct.index(signature) for signature in signatures], np.int32),
            np.array(scores, np.float32),
        )

    def _classifier(self):
        """It knows neither the source word `c` nor the target word `z`."""
        uniform = self.chance.uniform
        weights = {word: (uniform(-2, 2), uniform(-2, 2)) for word in "baxwy"}

        def logit(*words):
            sides = zip(words, (0, 0, 1, 1), strict=True)
            return BIAS + sum(weights[word][side] for word, side in sides if word in weights)

        def table(words):
            return WordWeights(list(words), np.array([weights[word] for word in words], WEIGHTS))

        self.logit = logit
        return ReorderingClassifier(table("ba"), table("xwy"), BIAS)

    def _context(self, folder):
        make_tagger(folder, Tool("classes"), "xx", ["abc", "cab", "ba"], None, 2)
        normal, tagger = (
            np.random.default_rng(self.chance.getrandbits(9)).normal,
            load_tagger(folder),
        )
        shapes = (64, 2, context.LOGITS), (context.LONGEST + 1, context.LOGITS)
        model = context.Context(*(normal(0, 0.3, shape).astype(np.float32) for shape in shapes))
        at_words = cache(lambda words: model.at_words(words, *tagger.tag([words])))

        def logits(sentence, start, end):
            own = at_words(tuple(sentence))
            return own[start, 0] + own[end - 1, 1] + model.of_lengths[end - start]

        self.span_logits = logits
        return model

    def sentence(self, length):
        return self.chance.choices("abcq", [5, 5, 5, 1], k=length)

    def tractable_sentence(self, most):
        """A sentence of up to six words, with at most so many derivations."""
        sentence = self.sentence(1)
        for word in self.sentence(5):
            if len(self.derivations([*sentence, word])) <= most:
                sentence.append(word)
        return sentence

    def decode(self, sentences, beam, nbest, threads=1):
        return Batch(self.decoder, sentences).decode(self.weights, beam, nbest, threads)

    def texts(self, nbest):
        return [tuple(self.decoder.vocabulary.words[i] for i in ids) for ids in nbest.words.lists()]

    def derivations(self, sentence):
        rules = self.rules
        if self.is_strict:
            rules = [rule._replace(variants=(v,)) for rule in rules for v in rule.variants]
        rules = [*rules, oracle.SWAP] if "swap_rule" in self.settings else rules
        fits = oracle.labels_agree if self.is_strict else lambda tree: True
        return oracle.derivations(rules, sentence, self.max_span, fits)

    def named_values(self, trees, sentence):
        named = oracle.features(trees, self.lm, sum(rule.occurrences for rule in self.rules))
        used = [tree.rule for tree in oracle.subtrees(trees) if tree.rule[:2] in self.rows]
        if "orientation" in self.settings:
            named["orientation"] = oracle.orientation_values(trees)
        if "orientation_context" in self.settings:
            named |= oracle.context_values(trees, partial(self.span_logits, sentence))
        if self.is_strict:
            named["labelled_translation"] = [sum(math.log(rule.variants[0][2]) for rule in used)]
        elif "labels" in self.settings:
            named |= oracle.substitutions(trees)
        if "soft_syntax" in self.settings:
            named["soft_syntax"] = oracle.soft_syntax_values(map(self._unsplit, trees), PRIOR)
        if "discriminative_reordering" in self.settings:
            value = oracle.discriminative_value(trees, sentence, self.logit)
            named["discriminative_reordering"] = [value]
        for name in self.settings.get("word_lexicons", ()):
            scores = [_lexicon_scores(name, self.rows[rule[:2]]) for rule in used]
            named[name] = [sum(both[way] for both in scores) for way in range(2)]
        return named

    def _unsplit(self, tree):
        """A tree whose rules have all their variants again."""
        rule = self.rules[self.rows[tree.rule[:2]]] if tree.rule.variants else tree.rule
        return tree._replace(rule=rule, children=tuple(map(self._unsplit, tree.children)))

    def all_derivations(self, sentence):
        """{words: [(score, dense values, sparse firings, links)]}"""
        dense = [feature for feature in self.decoder.features if not feature.sparse]
        keys = [
            (f.name, f.name_of(i)) for f in self.decoder.features for i in range(len(f.initial))
        ]
        places, found = {key: place for place, key in enumerate(keys)}, defaultdict(list)
        for trees in self.derivations(sentence):
            named, (words, links, _) = self.named_values(trees, sentence), oracle.lay_out(trees)
            values = [v for f in dense for v in named[f.name][: len(f.initial)]]
            fired = [
                places[feature.name, name]
                for feature in self.decoder.features[len(dense) :]
                for name in named[feature.name].elements()
            ]
            found[tuple(words)].append((self._score(values, fired), values, Counter(fired), links))
        return found

    def _score(self, values, fired):
        return self.weights[: len(values)] @ values + sum(self.weights[place] for place in fired)

    def assert_real(self, nbest, everything):
        """Each listed translation has the values and links of one of its true derivations."""
        assert len(set(self.texts(nbest))) == len(nbest.scores)
        for rank, words in enumerate(self.texts(nbest)):
            values, fired = nbest.values[rank], nbest.fired.row(rank).tolist()
            assert abs(self._score(values, fired) - nbest.scores[rank]) < 1e-6
            ours = Counter(fired), word_links(self.decoder.explain(nbest, rank))
            assert any(
                ours == (true_fired, true_links) and abs(values - true_values).max() < 1e-4
                for _, true_values, true_fired, true_links in everything[words]
            )


def _lexicon_scores(name, row):
    return -row / 8, -len(name) / (row + 1)
