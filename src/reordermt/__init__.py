"""Word order in statistical machine translation.

The public interface is the `reordermt` command, its config, its output files, and the names in
`__all__`. Every package whose name starts with an underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = [
    "AlignmentTree",
    "Comparison",
    "InputError",
    "LanguageModel",
    "Preorderer",
    "Reordered",
    "Step",
    "Translation",
    "Translator",
    "__version__",
    "compare",
    "decompose",
    "load",
    "run",
    "symmetrize",
]

# Every job imports this file, so a name's module is imported only when the name is used.
_MODULES = {
    "_api.alignments": ("AlignmentTree", "decompose", "symmetrize"),
    "_api.experiments": ("run",),
    "_api.language_models": ("LanguageModel",),
    "_api.preordering": ("Preorderer", "Reordered"),
    "_api.significance": ("Comparison", "compare"),
    "_api.translating": ("Step", "Translation", "Translator", "load"),
    "_core.errors": ("InputError",),
}

if TYPE_CHECKING:
    from reordermt._api.alignments import AlignmentTree, decompose, symmetrize
    from reordermt._api.experiments import run
    from reordermt._api.language_models import LanguageModel
    from reordermt._api.preordering import Preorderer, Reordered
    from reordermt._api.significance import Comparison, compare
    from reordermt._api.translating import Step, Translation, Translator, load
    from reordermt._core.errors import InputError
else:

    def __getattr__(name):
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
