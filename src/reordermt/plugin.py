"""What a method is made of, be it built in or a plug-in. docs/new-feature.md is the guide.

What that page does not name may change, even where it belongs to one of these classes.
"""

from typing import TYPE_CHECKING

from reordermt._core.sources import lazy_names

__all__ = [
    "Artifact",
    "Feature",
    "File",
    "Job",
    "Keys",
    "Loaded",
    "Method",
    "Planner",
    "Preordering",
    "Rescorer",
    "RuleFeature",
    "Rules",
    "SearchFeature",
    "Sentence",
    "Stage",
    "TreeFile",
    "Use",
    "child",
    "gap_count",
    "record",
]

if TYPE_CHECKING:  # so that planning loads no compiler, and a cache key covers only what is used
    from reordermt._core.arrays import record
    from reordermt._experiment.jobs import Artifact, Job, Stage
    from reordermt._planning.planner import Planner
    from reordermt._plugin.keys import File, Keys
    from reordermt._plugin.method import Method, Preordering
    from reordermt._search.features import SearchFeature, Use, child, gap_count
    from reordermt._search.rescoring import Rescorer
    from reordermt._syntax.trees import TreeFile
    from reordermt._system.front_end import Sentence
    from reordermt._system.loaded import Loaded
    from reordermt._tables.features import Feature, RuleFeature
    from reordermt._tables.rules import Rules
else:
    __getattr__, __dir__ = lazy_names(__name__), __all__.copy
