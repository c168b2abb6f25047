"""The keys of a system."""

from collections import ChainMap
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveInt, ValidationInfo, model_validator
from pydantic.fields import FieldInfo

from reordermt._config.methods import installed, keys_of_methods
from reordermt._config.stages import Stages, sections
from reordermt._plugin.keys import Names, with_keys
from reordermt._plugin.registry import presets

Runs = Annotated[int, Field(ge=1, le=100)]
_Gains = dict[Literal["bleu", "ter", "chrf", "nist", "meteor", "kendall", "ribes", "beer"], float]


def _by_metric(gains: object) -> object:
    return gains if isinstance(gains, dict) else {"bleu": gains}


Gains = Annotated[_Gains, BeforeValidator(_by_metric, json_schema_input_type=float | _Gains)]


class System(Stages):
    model: str
    """The kind of translator, or a preset: best.md lists the keys that `best` stands for."""
    preorder: str = "none"
    """Reorder the source first."""
    training_pairs: PositiveInt | None = None
    """Train this system on only so many lines, from the start."""
    doubtful_pairs: Literal["keep", "list", "drop"] = "keep"
    """What becomes of training pairs that seem misaligned or in the wrong language. `list` and
    `drop` write them to the system's `doubtful.tsv`."""
    train_on_dev: bool = False
    """Once it is tuned, train it again with the dev pairs too. The dev set's own row in the tables
    stays that of the system without them."""
    choose_minutes: Annotated[float, Field(ge=0)] = 0
    """Try settings for small corpora on held-out pairs, for about so many CPU minutes, and take
    those that help. Keys that you set stay. `best` has 7."""
    runs: Runs | None = None
    """In place of the top-level key."""
    baseline: Names | None = None
    """In place of the top-level key. A system that names itself is compared with none."""
    published: dict[str, Gains] = {}
    """A paper's gain over the first baseline, by set: in BLEU, or as `{bleu: 1.2, ter: -1.3}`. The
    report shows it beside ours."""

    @model_validator(mode="before")
    @classmethod
    def _expand_preset(cls, keys: Any, info: ValidationInfo) -> Any:
        """The user's keys win, one by one: the top level's, and over those the system's."""
        if not isinstance(keys, dict) or not (
            preset := presets().MODELS.get(str(keys.get("model")))
        ):
            return keys
        expanded, top = (
            preset | keys | {"model": preset["model"]},
            (info.context or {}).get("top", {}),
        )
        for name in preset.keys() & sections().keys():
            layers = [each.get(name) or {} for each in (keys, top, preset)]
            if all(isinstance(layer, dict) for layer in layers):
                expanded[name] = dict(ChainMap(*layers))
        return expanded


@cache
def system_class() -> type[System]:
    """With the keys of the installed methods."""
    fields = keys_of_methods() | sections()
    for key, more in {"model": ([], [*presets().MODELS]), "preorder": (["none"], [])}.items():
        names = [name for name, method in installed().methods.items() if method._chosen_by == key]
        choices: Any = Literal[*more[0], *names, *more[1]]
        own = System.model_fields[key]
        fields[key] = FieldInfo(
            annotation=choices, default=own.default, description=own.description
        )
    return with_keys(System, fields)
