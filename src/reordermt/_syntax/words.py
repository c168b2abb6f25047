"""A word as a dependency parser describes it."""

from typing import NamedTuple

ROOT = -1


class Part(str):
    """A word of a multiword token, such as `de` of `du`. Fitting may go by either spelling."""

    written: str  # its share of the token's characters


class Word(NamedTuple):
    form: str
    tag: str
    head: int  # a position from 0, or ROOT
    relation: str

    @staticmethod
    def of(form: str, tag: str, head: int, relation: str) -> "Word":
        """From another tool's fields, which may be empty or hold spaces."""
        return Word(form, "_".join(tag.split()) or "X", head, "_".join(relation.split()) or "dep")
