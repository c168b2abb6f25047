"""Giving a translation what tokens lost of its source: spellings, spaces and capitals."""

from collections import defaultdict
from collections.abc import Sequence

from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.literals import is_literal
from reordermt._system.lines.output import Output
from reordermt._system.lines.sentence import Sentence
from reordermt._system.translator import Translator

_SPACE_ENTITIES = ("&nbsp;", "&#160;", "&#xA0;", "&#xa0;", "&ensp;", "&emsp;", "&thinsp;")


def finished(output: Output, sentence: Sentence, system: Translator) -> tuple[Cut, dict[int, int]]:
    """The words and gaps of a translation, and the source word of each that is a copy of one."""
    if sentence.is_wall:
        return sentence.cut, {0: 0}
    cut = system.target.written(output.tokens)
    if system.target.tokenized:
        return Cut(system.target.casing.capitalized(cut.words), cut.gaps), {}
    _turn_quotes(cut, system)
    copies = _copies(system.source.tokenizer.source_tokens(cut.words), output.bare_tokens, sentence)
    for place, word in copies.items():
        if copies.get(place - 1) == word - 1:
            pair = sentence.cut.words[word - 1 : word + 1]
            gap = gap_between_copies(pair, sentence.cut.gaps[word], system)
            cut.gaps[place] = cut.gaps[place] if gap is None else gap
    _close_up_spaces(cut, copies, sentence)
    return Cut(_cased(cut.words, copies, output, sentence, system), cut.gaps), copies


def _turn_quotes(cut: Cut, system: Translator) -> None:
    """Straight quotes open and close in turn, whichever of the two search took."""
    words, gaps = cut
    if (
        '"' not in words
        or words.count('"') % 2
        or system.target.tokenizer.usual_gap("a", '"') != " "
    ):
        return
    usual = system.target.tokenizer.usual_gap
    for number, place in enumerate(place for place, word in enumerate(words) if word == '"'):
        before, after = "".join(words[place - 1 : place]), "".join(words[place + 1 : place + 2])
        if number % 2 and gaps[place] and gaps[place + 1 : place + 2] != [" "]:
            gaps[place : place + 2] = ["", usual("a", after) or ""] if after else [""]
        elif not number % 2 and not gaps[place] and gaps[place + 1 : place + 2] == [" "]:
            gaps[place : place + 2] = [(usual(before, "a") or "") if before else "", ""]


def _close_up_spaces(cut: Cut, copies: dict[int, int], sentence: Sentence) -> None:
    """An entity that is a space gets no others than it had."""
    for place, word in copies.items():
        if cut.words[place] in _SPACE_ENTITIES:
            had = sentence.cut.gaps[word : word + 2]
            for side in 0, 1:
                if place + side < len(cut.gaps) and not any(had[side : side + 1]):
                    cut.gaps[place + side] = ""


def _copies(as_source: list[str], tokens: list[str], sentence: Sentence) -> dict[int, int]:
    """By spelling, so that no links are needed. Runs of words are kept together."""
    source = sentence.tokens
    if set(source).isdisjoint(tokens + as_source):
        return {}
    starts = defaultdict[tuple[str, ...], list[int]](list)  # of each token and pair, last first
    for word in reversed(range(len(source))):
        starts[source[word],].append(word)
        starts[source[word], *(source[word + 1 : word + 2] or [""])].append(word)
    tokens = [a if (a,) in starts else b for a, b in zip(tokens, as_source, strict=True)]
    copies, unused = dict[int, int](), set(range(len(source)))
    for place, (token, following) in enumerate(zip(tokens, [*tokens[1:], ""], strict=False)):
        after = copies.get(place - 1, -2) + 1
        goes_on = [after] if after in unused and source[after] == token else []
        for words in goes_on, starts[token, following], starts[token,]:
            while words and words[-1] not in unused:
                words.pop()
            if words:
                copies[place] = words[-1]
                unused.remove(words[-1])
                break
    return copies


def gap_between_copies(words: Sequence[str], gap: str, system: Translator) -> str | None:
    """The source's, unless that is its language's custom and the target's has another."""
    theirs, ours = (side.tokenizer.usual_gap(*words) for side in (system.source, system.target))
    if ours is None and theirs is None:
        return gap if any(map(is_literal, words)) and not gap else None
    return gap if ours == theirs or gap != theirs else None


def _cased(
    words: list[str], copies: dict[int, int], output: Output, sentence: Sentence, system: Translator
) -> list[str]:
    spelt, source, target = sentence.cut.words, system.source.casing, system.target.casing
    openers = set(source.openers(sentence.tokens) if source.case == "truecase" else ())
    our_openers, words = set(target.openers(words) if openers else ()), list(words)
    for place, word in copies.items():
        if word not in openers and _keeps_spelling(sentence.tokens[word], system):
            words[place] = (
                source.letters.lower(spelt[word]) if target.case == "lowercase" else spelt[word]
            )
    cased = target.capitalized(words)
    is_small = openers and system.source.tokenizer.has_capitals and spelt[min(openers)].islower()
    if is_small and our_openers:
        first = min(our_openers)
        cased[first] = words[first]
    if openers and target.case == "truecase":
        for place, in_capitals in _emphasized(openers, output, sentence, system):
            if place not in copies and not is_literal(cased[place]):
                change = target.letters.upper if in_capitals else target.letters.capitalized
                cased[place] = change(cased[place])
    for place, word in copies.items():
        is_kept = word in openers and (place in our_openers or spelt[word].isupper())
        if is_kept or is_literal(spelt[word]):
            cased[place] = spelt[word]
    return cased


def _keeps_spelling(token: str, system: Translator) -> bool:
    """A simplified word that the model knows may be Japanese's own spelling of it."""
    return not (system.source.simplifies and token in system.decoder.source_vocabulary)


def _emphasized(
    openers: set[int], output: Output, sentence: Sentence, system: Translator
) -> list[tuple[int, bool]]:
    """The places whose source words lost capitals, and whether those were all capitals."""
    spelt, tokens = sentence.cut.words, sentence.tokens
    if spelt[1:] == tokens[1:] and not spelt[0].isupper():
        return []
    shape = system.source.casing.shape(spelt)
    lost = {
        word: text.isupper() and len(text) > 1
        for word, (text, token) in enumerate(zip(spelt, tokens, strict=True))
        if text != token
        and sum(map(str.isupper, text)) > max(sum(map(str.isupper, token)), word in openers)
    }
    if lost and shape != "plain":
        places = range(len(output.bare_tokens))
        whole = dict.fromkeys(places, shape == "capitals")
        return [*whole.items(), *((j, True) for i, j in output.word_links if lost.get(i))]
    return [(j, lost[i]) for i, j in output.word_links if i in lost] if lost else []
