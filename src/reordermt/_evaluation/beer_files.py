"""Where BEER's weights are. They are its authors' (Apache 2.0), and no part of this package."""

from pathlib import Path

from reordermt._core.errors import InputError

URL, COMMIT = "https://github.com/stanojevic/beer", "b54e7ed5aa64df86eb1a59e4ce3c69ed1ec516e9"
MODEL = "models/default"
FILES = ("feature_names_mapping", "feature_values_scaling", "core_model", "output_scaling")
REMEDY = f"Give the folder of BEER 2.0, from {URL}, or its {MODEL}."


def beer_files(folder: Path) -> list[Path]:
    model = folder / MODEL if (folder / MODEL).is_dir() else folder
    for name in FILES:
        if not (model / name).is_file():
            raise InputError(f"there is no file {model / name}", REMEDY)
    return [model / name for name in FILES]
