"""The decoder that a system's methods make."""

from collections import Counter
from collections.abc import Iterator
from typing import cast

from reordermt._core.errors import InputError, blaming
from reordermt._plugin import registry
from reordermt._search.decoder import Decoder
from reordermt._search.features import SearchFeature, of_kind
from reordermt._search.rescoring import Rescorer, Rescoring
from reordermt._system.loaded import Loaded
from reordermt._tables.features import Feature, RuleFeature


def load_decoder(system: Loaded) -> Decoder:
    system._table  # noqa: B018 - loaded once, for the views of all methods
    pieces = [piece for name in system._methods for piece in _pieces_of(system, name)]
    decoder = system._model.decoder(system, pieces)
    if rescorers := of_kind(pieces, Rescorer):
        decoder = cast(Decoder, Rescoring(decoder, rescorers))
    name, count = Counter(feature.name for feature in decoder.features).most_common(1)[0]
    if count > 1:
        plugin = max(feature.plugin for feature in decoder.features if feature.name == name)
        raise InputError(f"the plug-in '{plugin}' has a second feature '{name}'", "Rename it.")
    return decoder


def _pieces_of(system: Loaded, name: str) -> Iterator[object]:
    """A plug-in's are marked as its own."""
    with blaming(plugin := registry.plugin_name(name)):
        for piece in system._methods[name].load(system._seen_by(name)):
            if not plugin:
                yield piece
            elif isinstance(piece, RuleFeature | Rescorer):
                yield piece._replace(feature=_marked(piece.feature, plugin))
            elif isinstance(piece, SearchFeature):
                yield piece._replace(features=[_marked(f, plugin) for f in piece.features])
            else:
                raise TypeError(
                    f"`load` must `yield` features and rescorers, not a {type(piece).__name__}"
                )


def _marked(feature: Feature, plugin: str) -> Feature:
    if not isinstance(feature.initial, tuple | list):
        raise TypeError(f"the weights of {feature.name} must be a tuple, such as (0.0,)")
    return feature._replace(initial=tuple(map(float, feature.initial)), plugin=plugin)
