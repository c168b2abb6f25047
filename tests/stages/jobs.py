"""Running one stage without a plan."""

from importlib import import_module
from itertools import count
from pathlib import Path

from reordermt._corpus.reading import write_lines
from reordermt._corpus.text.processor import TextProcessor
from reordermt._experiment.jobs import Job

_numbers = count()


def run_stage(stage, settings=None, **inputs):
    """The stage's folder, under the current one, and its summary."""
    paths = {
        n: list(map(str, own if isinstance(own, list) else [own])) for n, own in inputs.items()
    }
    output = Path(f"{stage}-{next(_numbers)}")
    output.mkdir()
    job = Job(stage, stage, stage, "code", settings or {}, paths, paths, [], {}, None, output)
    return output, import_module(f"reordermt._stages.{stage}").run(job)


def file_of(name, lines):
    write_lines(Path(name), lines)
    return Path(name)


def cleaned(source, target):
    """The folder of training pairs, without those of over 8 words."""
    tokenizers = [Path("source.json"), Path("target.json")]
    for path in tokenizers:
        TextProcessor("en", is_source=path.stem == "source").save(path)
    settings = {"max_length": 8, "max_ratio": 9, "case": "keep"}
    files = {"source": file_of("train.src", source), "target": file_of("train.trg", target)}
    return run_stage("clean", settings, tokenizers=tokenizers, **files)[0]
