"""YAML as a config needs it: scalars stay text, and no file can take long to read."""

from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import yaml

from reordermt._core.errors import InputError
from reordermt._corpus.reading import raw_lines

MAX_CHARACTERS = 250_000
MAX_VALUES = 100_000  # with each alias counted as what it stands for
MAX_DEPTH = 30

_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")
_SYNTAX = "Correct it; indent with spaces, not tabs, and quote text that holds punctuation."


class Document(NamedTuple):
    text: str
    content: Any
    tree: yaml.Node | None  # knows the lines


class _LimitError(yaml.MarkedYAMLError):
    pass


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for the config's types to read, so that `no` can be Norwegian."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in resolvers if tag in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._values = self._depth = 0
        self._size_of: dict[str, int] = {}  # by anchor

    def compose_node(self, parent: Any, index: Any) -> Any:
        event, before = self.peek_event(), self._values  # type: ignore[no-untyped-call]
        is_alias = isinstance(event, yaml.AliasEvent)
        # An anchor without a size is still open, so its alias would stand for itself, without end.
        is_known = is_alias and event.anchor in self.anchors
        self._values += self._size_of.get(event.anchor, MAX_VALUES) if is_known else 1
        self._depth += 1
        if self._values > MAX_VALUES or self._depth > MAX_DEPTH:
            problem = f"has over {MAX_VALUES:,} values, aliases included, or {MAX_DEPTH} levels"
            raise _LimitError(problem=problem, problem_mark=event.start_mark)
        if not is_alias and event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            problem = f"a config has no tags such as {event.tag}"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)
        node = super().compose_node(parent, index)
        self._depth -= 1
        if not is_alias and event.anchor:
            self._size_of[event.anchor] = self._values - before
        return node

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode) or key.value in seen:
                is_text = isinstance(key, yaml.ScalarNode)
                problem = f"the key '{key.value}' appears twice" if is_text else "a key is not text"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(key.value)
            if key.tag == _KEPT_TAGS[0]:  # a system may be called `null`
                key.tag = self.DEFAULT_SCALAR_TAG
        return node


def read_document(path: Path) -> Document:
    text = _read_text(path)
    try:
        loader = _TextLoader(text)
        tree = loader.get_single_node()
        content = tree and loader.construct_document(tree)
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        line = mark and mark.line + 1
        if isinstance(error, _LimitError):
            raise InputError(str(problem), "Split it into several configs.", path, line) from None
        remedy = "Put all that belongs to it in one place." if "twice" in str(problem) else _SYNTAX
        raise InputError(f"is not valid YAML: {problem}", remedy, path, line) from None
    return Document(text, content, tree)


def _read_text(path: Path) -> str:
    lines, size = [], 0
    for line in raw_lines(path):
        lines.append(line.rstrip())
        size += len(line) + 1
        if size > MAX_CHARACTERS:
            cause = f"has over {MAX_CHARACTERS:,} characters, too many for a config"
            raise InputError(cause, "To start from a corpus, use `reordermt init`.", path)
    return "\n".join(lines).replace("\ufeff", "").replace("\xa0", " ").removesuffix("\x1a")
