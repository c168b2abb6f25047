"""Planning links under `alignment.kept_pairs`, where added pairs do not retrain the aligner."""

from copy import copy

from reordermt._config.stages import Alignment
from reordermt._experiment.jobs import Artifact
from reordermt._planning.artifacts import Graph
from reordermt._planning.texts import Texts

_STAGE = "added_links"


class TextsWithKeptLinks(Texts):
    def links(self, corpus: Artifact, alignment: Alignment) -> Artifact:
        extended = self._extended(corpus, alignment, alignment.symmetrization)
        return extended or super().links(corpus, alignment)

    def sure_links(self, corpus: Artifact, alignment: Alignment) -> Artifact:
        extended = self._extended(corpus, alignment, "intersect")
        return extended or super().sure_links(corpus, alignment)

    def _extended(self, corpus: Artifact, alignment: Alignment, heuristic: str) -> Artifact | None:
        if alignment.kept_pairs is None or self.has_given_links:
            return None
        earlier = self._earlier_corpus(alignment.kept_pairs)
        if earlier.key == corpus.key:
            return None
        title, settings = "align the added pairs with the kept model", {"heuristic": heuristic}
        kept = self.align(self.sides(earlier), alignment, heuristic)
        inputs = {"corpus": corpus, "earlier": earlier, "kept": kept}
        return self.graph.add(_STAGE, heuristic, title, settings, **inputs)

    def _earlier_corpus(self, lines: int) -> Artifact:
        """The training pairs, as a run had them when the files had so many pairs."""
        if not self.config.corpus.train:
            return self.corpus(lines)
        earlier, files = copy(self), self._main.items()
        earlier._main = {name: self.graph.first_lines(file, lines) for name, file in files}
        return earlier.corpus()


def kept_links_in(graph: Graph, artifact: Artifact) -> list[Artifact]:
    """The links behind an artifact that come from a kept model."""
    jobs = [job for job in graph.needed_for(artifact) if job.stage == _STAGE]
    return [graph.artifacts[job.folder] for job in jobs]
