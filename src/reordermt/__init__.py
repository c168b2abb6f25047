"""Word order in statistical machine translation.

The public interface is the `reordermt` command, its config, its output files, and the names in
`__all__` here and in `reordermt.plugin`. Every package that starts with an underscore is private.
"""

from typing import TYPE_CHECKING

from reordermt._core.sources import lazy_names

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
    "add",
    "compare",
    "decompose",
    "load",
    "run",
    "symmetrize",
]

# Every job imports this file, so a name's module is imported only when the name is used.
if TYPE_CHECKING:
    from reordermt._api.adding import add
    from reordermt._api.alignments import AlignmentTree, decompose, symmetrize
    from reordermt._api.experiments import run
    from reordermt._api.language_models import LanguageModel
    from reordermt._api.significance import Comparison, compare
    from reordermt._api.translating import Step, Translation, Translator, load
    from reordermt._core.errors import InputError
    from reordermt._methods.sbr.api import Preorderer, Reordered
else:
    __getattr__, __dir__ = lazy_names(__name__), __all__.copy
