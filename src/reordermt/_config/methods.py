"""The methods that a config can use, and which of them a system has."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from reordermt._core.errors import InputError, blaming
from reordermt._plugin import registry
from reordermt._plugin.keys import ConflictError, Keys, is_section
from reordermt._plugin.method import Method, Preordering

_EXTENSIBLE = "search"  # the one section of ours that built-in methods add keys to


class Installed(NamedTuple):
    methods: dict[str, type[Method]]
    broken: list[InputError]  # such plug-ins stop only the configs that need them


@cache
def installed() -> Installed:
    from reordermt._config.experiment import Config
    from reordermt._config.system import System

    found, taken = Installed({}, []), {*Config.model_fields, *System.model_fields}
    for name in registry.shadowed():
        cause = f"the plug-in '{name}' has the name of a built-in method"
        found.broken.append(InputError(cause, "Rename its entry point."))
    for name in registry.names():
        try:
            method = registry.find(name)
            if registry.plugin_name(name) and (twice := taken & method.model_fields.keys()):
                cause = f"the plug-in '{name}' has the key `{min(twice)}`, which is taken"
                raise InputError(cause, "Rename it, or uninstall the plug-in.")
            found.methods[name] = method
            taken |= method.model_fields.keys()
        except InputError as error:
            found.broken.append(error)
    return found


def keys_of_methods() -> dict[str, FieldInfo]:
    return {k: f for method in installed().methods.values() for k, f in method.model_fields.items()}


def methods_of(system: Any) -> dict[str, Method]:
    """Those that are on, with their keys. A pre-orderer comes first, as the others see its work."""
    on = {}
    for name, method in installed().methods.items():
        if _applies(name, method, system):
            with blaming(registry.plugin_name(name)):
                own = _with_values(method, system)
                if getattr(system, method._chosen_by) == name if method._chosen_by else own.is_on():
                    on[name] = own
    return dict(sorted(on.items(), key=lambda item: not isinstance(item[1], Preordering)))


def _applies(name: str, method: type[Method], system: Any) -> bool:
    return system.model in _models_of(name, method, system.model)


def _models_of(name: str, method: type[Method], default: str) -> list[str]:
    return [name] if method._chosen_by == "model" else list(method.models or [default])


def _with_values(method: type[Method], system: Keys) -> Method:
    values = {key: getattr(system, key) for key in method.model_fields}
    if shared := values.get(_EXTENSIBLE):
        values[_EXTENSIBLE] = {k: v for k, v in shared if _declares(method, (_EXTENSIBLE, k))}
    try:
        return method.model_validate(values)
    except ValidationError as error:  # of the method's own validators
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ").rstrip(".")
        raise ConflictError(cause, "Change it.", *map(str, first["loc"])) from None


def require_effect(own: Keys, system: Any) -> None:
    """Of every key that a system sets itself. `system` has the top level's sections too."""
    methods, on = installed().methods, methods_of(system)
    if (chosen := system.preorder) in methods and chosen not in on:
        raise ConflictError(f"does not apply to {system.model}", "Take it out.", "preorder")
    for key in _keys_set(own):
        owners = [name for name, method in methods.items() if _declares(method, key)]
        if not owners or on.keys() & owners:
            continue
        name = next((n for n in owners if _applies(n, methods[n], system)), None)
        if name is None:
            model = _models_of(owners[0], methods[owners[0]], "")[0]
            remedy = f"Take it out, or choose `model: {model}`."
            raise ConflictError(f"does not apply to {system.model}", remedy, *key)
        switch = methods[name]._chosen_by or next(iter(methods[name].model_fields))
        if key[0] != switch:
            cause = f"has no effect without `{switch}`"
            raise ConflictError(cause, "Add that, or take this out.", *key)


def _keys_set(own: Keys) -> Iterator[tuple[str, ...]]:
    for key, field in type(own).model_fields.items():
        if key == _EXTENSIBLE:
            yield from ((key, inner) for inner in sorted(getattr(own, key).model_fields_set))
        elif (
            getattr(own, key).model_fields_set if is_section(field) else key in own.model_fields_set
        ):
            yield (key,)


def _declares(method: type[Method], key: tuple[str, ...]) -> bool:
    field: Any = method.model_fields.get(key[0])
    return field is not None and all(inner in field.annotation.model_fields for inner in key[1:])
