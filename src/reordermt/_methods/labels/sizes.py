"""Count the rules of a Hiero system that fit any sentence of a set."""

from reordermt._stages._system import sources_of
from reordermt._system.decoders import load_decoder
from reordermt._system.folder import open_system
from reordermt._system.front_end import FrontEnd
from reordermt._tables.labels import Labels
from reordermt.plugin import Job


def filtered_size(job: Job) -> str:
    system = open_system(job.path("system")).system
    sentences = [source.tokens for source in sources_of(job, FrontEnd(system)) if source.tokens]
    rules = len(rows := load_decoder(system).fitting_rows(sentences))
    if job.settings["strict"]:
        rules = Labels.load(system.part("labels"), system._table, "strict").count(rows)
    job.write_statistics({"rules": rules})
    return f"{rules:,} rules"
