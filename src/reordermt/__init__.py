"""Word order in statistical machine translation.

The public interface is the `reordermt` command, its config and its output files. Every package
whose name starts with an underscore is private.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]
