"""Count the rules of a Hiero system that fit any sentence of a set."""

from reordermt._methods.labels import Labels
from reordermt._stages._system import sources_of
from reordermt._system.decoders import load_decoder
from reordermt._system.folder import open_system
from reordermt._system.front_end import FrontEnd
from reordermt.plugin import Job


def filtered_size(job: Job) -> str:
    system = open_system(job.path("system")).system
    sentences = [source.tokens for source in sources_of(job, FrontEnd(system)) if source.tokens]
    method = system._methods.get("labels")
    strict = (
        method.labelling(system) if job.settings["strict"] and isinstance(method, Labels) else None
    )
    rows = load_decoder(system).fitting_rows(sentences)
    rules = strict.current.count(rows) if strict else len(rows)
    job.write_statistics({"rules": rules})
    return f"{rules:,} rules"
