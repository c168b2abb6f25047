"""Write the score table and the report."""

from reordermt._core.formats import read_json, write_json
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job, warnings_of
from reordermt._report.page import write_page
from reordermt._report.summary import HEADINGS, summary_rows
from reordermt._report.table import score_table, write_table


def run(job: Job) -> None:
    settings = job.settings
    scored = zip(settings["rows"], job.paths("scores"), strict=True)
    table = score_table([row | read_json(folder / "scores.json") for row, folder in scored])
    write_table(job.output / "scores.tsv", table)
    rows = [{str(key): value for key, value in row.items()} for row in table.to_dict("records")]
    summary = summary_rows(rows, settings["baseline"])
    write_json(job.output / "summary.json", summary)
    kept, dropped = TrainingSet(job.path("corpus")).lines()
    overlaps = zip(settings["sets"], job.paths("overlaps"), strict=True)
    tuned = zip(settings["systems"], job.paths("tuned"), strict=True)
    write_page(
        job.output / "report.html",
        **settings | {"rows": rows},
        headings=HEADINGS,
        summary=summary,
        corpus={"kept": len(kept), "dropped": dropped},
        warnings=[f"{name}: {text}" for name, folder in overlaps for text in warnings_of(folder)],
        weights={name: read_json(folder / "weights.json") for name, folder in tuned},
    )
