"""What all sections of the config share. The text under a key is its entry in docs/config.md."""

import os
from collections.abc import Mapping
from copy import copy
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    create_model,
    model_validator,
)
from pydantic.fields import FieldInfo

from reordermt._core.errors import InputError, suggest

_Keys = TypeVar("_Keys", bound=BaseModel)


class ConflictError(InputError):
    """Keys that are valid alone but not together. `keys` leads to the one to change."""

    def __init__(self, cause: str, remedy: str, *keys: str) -> None:
        super().__init__(cause, remedy)
        self.keys = keys


def existing_file(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    try:
        # A config that was written on Windows may have backslashes.
        for spelt in (str(path), str(path).replace("\\", "/")):
            full = folder / os.path.expanduser(spelt)  # noqa: PTH111 - knows no unknown user
            if full.is_file():
                return full
        files = sorted(f.name for f in full.parent.iterdir()) if full.parent.is_dir() else []
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"the file cannot be looked for ({reason})", "Correct the path.") from None
    remedy = suggest(full.name, files) if files else "Paths are relative to the config's folder."
    raise InputError(f"there is no file {full}", remedy)


def require_printable(name: str) -> str:
    if not name.strip(" .") or not name.isprintable() or len(name.encode()) > 80:
        raise InputError("a name needs 1 to 80 bytes of printable text", "Choose another.")
    return name


ONE_OR_MORE = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
DISTINCT = AfterValidator(lambda values: list(dict.fromkeys(values)))

File = Annotated[Path, AfterValidator(existing_file)]
Files = Annotated[list[File], ONE_OR_MORE]
Name = Annotated[str, AfterValidator(require_printable)]
Names = Annotated[list[str], ONE_OR_MORE, DISTINCT]
Length = Annotated[int, Field(ge=1, le=100)]
Classes = Annotated[int, Field(ge=2, le=2000)]
Seed = Annotated[int, Field(ge=0, lt=2**31)]
Limit = Annotated[int, Field(ge=0, lt=2**31)]


class Keys(BaseModel):
    """A section of the config."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _empty_means_defaults(cls, value: Any) -> Any:
        return {} if value is None else value

    def overlaid(self, specific: Self) -> Self:
        """This section, with the keys that another one sets."""
        return self.model_copy(update={k: getattr(specific, k) for k in specific.model_fields_set})


def require_distinct(named: dict[str, Any], key: str) -> None:
    """Names become file names, and some disks ignore case."""
    seen: dict[str, str] = {}
    for name in named:
        if (other := seen.setdefault(name.casefold(), name)) != name:
            raise ConflictError(f"differs from '{other}' only in case", "Rename one.", key, name)


def is_section(field: FieldInfo) -> bool:
    return isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel)


def with_keys(base: type[_Keys], fields: Mapping[str, FieldInfo]) -> type[_Keys]:
    own: dict[str, Any] = {key: (field.annotation, copy(field)) for key, field in fields.items()}
    return create_model(base.__name__, __base__=base, **own)
