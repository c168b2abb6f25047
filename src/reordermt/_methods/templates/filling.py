"""The intra-phrase decoder (Hoang and Koehn 2009, section 4.2): it fills templates with phrases.

A template is filled from its first target tag to its last. All templates of a span compete on one
agenda. A phrase's estimate includes the best way to tile the remaining tags, so a template that
cannot be filled is never begun. Sets of positions are bit masks.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core import heap
from reordermt._core.arena import Arena, claim, clear, size
from reordermt._core.arrays import NONE, Array, Ragged, Record, record
from reordermt._core.hashing import mix
from reordermt._core.jit import as_int, inline, kernel
from reordermt._lm.query import join, load_fragment, no_words, store_fragment
from reordermt._search.stack.ngram_feature import RUN, Models

SPAN = record(start="i4", length="i4", templates="i4")  # a place in the text, and its group
# A finished filling. Its parts begin where those of the one before it end.
FILLING = record(estimate="f8", span="i4", template="i4", distortion="i4", parts="i4")
PART = record(phrase="i4", start="i4")
# A phrase over a part of the span, and the target positions at which it fits the template.
_FIT = record(places="i8", phrase="i4", start="i4", end="i4")
# A phrase that fits a template at one target position, with the list of others that fit there.
_PLACEMENT = record(
    promise="f8", covers="i8", phrase="i4", start="i4", end="i4", target_end="i4", next="i4"
)
# A partial filling. The first of a template has no placement.
_PARTIAL = record(
    score="f8",
    covered="i8",
    words_hash="i8",
    template="i4",
    lists="i4",  # where the template's lists of placements begin
    placement="i4",
    before="i4",
    distortion="i4",
)


class Shapes(NamedTuple):
    """Templates or phrases, with their groups sorted best first."""

    tags: Ragged  # of the target side
    masks: Ragged  # for each source word, the target positions that it is aligned to
    estimates: Array
    best: Ragged  # the members of each group that are within the table limit


class Problem(NamedTuple):
    templates: Shapes
    phrases: Shapes
    groups: Array  # of phrases, by start and length
    words: Array  # beside the phrases' tags
    runs: Array
    ngrams: Models
    ngram_weights: Array
    distortion_weight: float
    limit: int  # fillings for a span; 0 keeps all, even those that spell the same
    pop_limit: int


class Room(NamedTuple):
    placements: Arena
    lists: Arena  # for each target position of each template, its best placement
    partials: Arena
    runs: Array  # of each partial filling
    entries: Array
    seen: Arena  # hashes of the partial fillings that were expanded
    tag_places: Array  # where the template at hand has each tag
    fits: Arena  # for the template at hand

    @staticmethod
    def of(room: int, models: int, tags: int) -> "Room":
        return Room(
            Arena.of(_PLACEMENT, room),
            Arena.of(np.int32, room),
            Arena.of(_PARTIAL, room),
            np.empty((room, models), RUN),
            np.empty(room, heap.ENTRY),
            Arena.of(np.int64, room),
            np.zeros(tags, np.int64),
            Arena.of(_FIT, room),
        )


class Filled(NamedTuple):
    fillings: Arena
    parts: Arena  # of each filling, last first
    runs: Array


@inline
def _row_length(rows: Ragged, row: int) -> int:
    return rows.offsets[row + 1] - rows.offsets[row]


@kernel
def fill_templates(problem: Problem, spans: Array, room: Room, filled: Filled) -> None:
    """Find the best fillings of each span that take two phrases or more."""
    for number in range(len(spans)):
        span, top, best = spans[number], NONE, problem.templates.best
        clear(room.placements)
        clear(room.lists)
        clear(room.partials)
        clear(room.seen)
        for template in best.values[
            best.offsets[span.templates] : best.offsets[span.templates + 1]
        ]:
            lists = size(room.lists)
            if _place_phrases(problem, span, template, room):
                top = _push_next(problem, room, top, _begin(problem, room, template, lists), NONE)
        _search(problem, spans, number, room, top, filled)


@inline
def _places_of(problem: Problem, room: Room, template: int, phrase: int, start: int) -> int:
    """The target positions at which a phrase has the template's tags and meets equation 9."""
    tags, places = problem.phrases.tags, -1
    for i in range(_row_length(tags, phrase)):
        places &= room.tag_places[tags.values[tags.offsets[phrase] + i]] >> i
        if places == 0:
            return 0
    own, wanted = problem.phrases.masks, problem.templates.masks
    for word in range(_row_length(own, phrase)):
        mask, agreeing = own.values[own.offsets[phrase] + word], 0
        aligned = wanted.values[wanted.offsets[template] + start + word]
        while mask:
            agreeing |= aligned * (mask & 1)
            mask, aligned = mask >> 1, aligned >> 1
        places &= agreeing
    return places


@inline
def _mark_tags(problem: Problem, room: Room, template: int, bit: int) -> None:
    tags = problem.templates.tags
    for i in range(_row_length(tags, template)):
        tag = tags.values[tags.offsets[template] + i]
        room.tag_places[tag] = (room.tag_places[tag] | 1 << i) * bit


@inline
def _find_fits(problem: Problem, span: Record, template: int, room: Room) -> bool:
    """List the phrases that fit somewhere. Returns whether every source word has one."""
    clear(room.fits)
    reached, best = as_int(0), problem.phrases.best
    for start in range(span.length):
        longest = min(span.length - start, span.length - 1, problem.groups.shape[1] - 1)
        for end in range(start + 1, start + longest + 1):
            group = problem.groups[span.start + start, end - start]
            if group == NONE:
                continue
            for phrase in best.values[best.offsets[group] : best.offsets[group + 1]]:
                places = _places_of(problem, room, template, phrase, start)
                if places != 0:
                    reached = end if end > reached else reached
                    fit = room.fits.items[claim(room.fits)]
                    fit.places, fit.phrase, fit.start, fit.end = places, phrase, start, end
        if reached <= start:
            return False
    return True


@inline
def _place_phrases(problem: Problem, span: Record, template: int, room: Room) -> bool:
    """List, for each target position, the phrases after which the other tags can be tiled."""
    _mark_tags(problem, room, template, 1)
    is_covered = _find_fits(problem, span, template, room)
    _mark_tags(problem, room, template, 0)
    if not is_covered:
        return False
    tags = _row_length(problem.templates.tags, template)
    lists, covered = size(room.lists), 0
    for _ in range(tags):
        room.lists.items[claim(room.lists)] = NONE
    for position in range(tags - 1, -1, -1):
        for fit in room.fits.items[: size(room.fits)][::-1]:
            if (fit.places >> position) & 1 == 0:
                continue
            end, rest = position + _row_length(problem.phrases.tags, fit.phrase), 0.0
            if end < tags:
                if room.lists.items[lists + end] == NONE:
                    continue
                rest = room.placements.items[room.lists.items[lists + end]].promise
            index = claim(room.placements)
            new = room.placements.items[index]
            new.phrase, new.start, new.end, new.target_end = fit.phrase, fit.start, fit.end, end
            new.covers = (1 << fit.end) - (1 << fit.start)
            new.promise, covered = (
                problem.phrases.estimates[fit.phrase] + rest,
                covered | new.covers,
            )
            _insert_sorted(room, lists + position, index)
    return room.lists.items[lists] != NONE and covered == (1 << span.length) - 1


@inline
def _insert_sorted(room: Room, head: int, index: int) -> None:
    placements, before, after = room.placements.items, NONE, as_int(room.lists.items[head])
    while after != NONE and placements[after].promise > placements[index].promise:
        before, after = after, as_int(placements[after].next)
    placements[index].next = after
    if before == NONE:
        room.lists.items[head] = index
    else:
        placements[before].next = index


@inline
def _begin(problem: Problem, room: Room, template: int, lists: int) -> int:
    index = claim(room.partials)
    empty = room.partials.items[index]
    empty.score, empty.template, empty.lists = (
        problem.templates.estimates[template],
        template,
        lists,
    )
    empty.covered = empty.words_hash = empty.distortion = 0
    empty.placement = empty.before = NONE
    for run in room.runs[index]:
        run.logprob = 0
        store_fragment(run.fragment, no_words())
    return index


@inline
def _push_next(problem: Problem, room: Room, top: int, before: int, tried: int) -> int:
    """Put a partial filling's next best continuation on the agenda, after the one `tried`."""
    last, placements = room.partials.items[before], room.placements.items
    position = target_position = 0
    if last.placement != NONE:
        position = as_int(placements[last.placement].end)
        target_position = as_int(placements[last.placement].target_end)
    placement = (
        room.lists.items[last.lists + target_position] if tried == NONE else placements[tried].next
    )
    while placement != NONE and placements[placement].covers & last.covered:
        placement = placements[placement].next
    if placement == NONE:
        return top
    index, chosen = claim(room.partials), placements[placement]
    new, jump = room.partials.items[index], abs(chosen.start - position)
    new.template, new.lists, new.placement, new.before = (
        last.template,
        last.lists,
        placement,
        before,
    )
    new.covered, new.distortion = last.covered | chosen.covers, last.distortion + jump
    new.score = last.score - problem.distortion_weight * jump
    return heap.push(room.entries, top, index, new.score + chosen.promise)


@inline
def _search(
    problem: Problem, spans: Array, span: int, room: Room, top: int, filled: Filled
) -> None:
    found, whole = 0, (1 << spans[span].length) - 1
    for _ in range(problem.pop_limit):
        if top == NONE or 0 < problem.limit == found:
            return
        index, top = top, heap.pop(room.entries, top)
        new = room.partials.items[index]
        top = _push_next(problem, room, top, as_int(new.before), as_int(new.placement))
        tags = _row_length(problem.templates.tags, new.template)
        is_tiled = room.placements.items[new.placement].target_end == tags
        if is_tiled != (new.covered == whole) or not _is_new(problem, room, new, is_tiled):
            continue
        _score(problem, room, index)
        if is_tiled:
            _finish(room, index, span, filled)
            found += 1
        else:
            top = _push_next(problem, room, top, index, NONE)


@inline
def _is_new(problem: Problem, room: Room, new: Record, is_finished: bool) -> bool:
    """Recombination: a later way to the same words would only crowd out other words."""
    new.words_hash = room.partials.items[new.before].words_hash
    phrase, tags = room.placements.items[new.placement].phrase, problem.phrases.tags
    for word in problem.words[tags.offsets[phrase] : tags.offsets[phrase + 1]]:
        new.words_hash = mix(new.words_hash, word + 1)
    key = new.words_hash if is_finished else mix(mix(new.words_hash, new.covered), new.template)
    for other in room.seen.items[: size(room.seen) if problem.limit else 0]:
        if other == key:
            return False
    room.seen.items[claim(room.seen)] = key
    return True


@inline
def _score(problem: Problem, room: Room, index: int) -> None:
    new = room.partials.items[index]
    phrase = room.placements.items[new.placement].phrase
    new.score += problem.phrases.estimates[phrase]
    for model in range(problem.ngrams.used):
        before, added = room.runs[new.before, model], problem.runs[phrase, model]
        fragments = load_fragment(before.fragment), load_fragment(added.fragment)
        joined, change = join(problem.ngrams.tables[model], *fragments)
        store_fragment(room.runs[index, model].fragment, joined)
        room.runs[index, model].logprob = before.logprob + added.logprob + change
        new.score += problem.ngram_weights[model] * change


@inline
def _finish(room: Room, index: int, span: int, filled: Filled) -> None:
    number, partial = claim(filled.fillings), room.partials.items[index]
    filling = filled.fillings.items[number]
    filling.estimate, filling.span, filling.template = partial.score, span, partial.template
    filling.distortion, filling.parts = partial.distortion, 0
    for model in range(filled.runs.shape[1]):
        filled.runs[number, model] = room.runs[index, model]
    while partial.placement != NONE:
        part, placement = (
            filled.parts.items[claim(filled.parts)],
            room.placements.items[partial.placement],
        )
        part.phrase, part.start = placement.phrase, placement.start
        partial, filling.parts = room.partials.items[partial.before], filling.parts + 1
