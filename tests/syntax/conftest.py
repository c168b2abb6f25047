import pytest
from ufal import udpipe

TOY_WORDS = [("the", "DET", 2, "det"), ("cat", "NOUN", 3, "nsubj"), ("sleeps", "VERB", 0, "root")]


def train_udpipe(path, parser):
    sentence = udpipe.Sentence()
    for form, tag, _, _ in TOY_WORDS:
        word = sentence.addWord(form)
        word.lemma, word.upostag = form, tag
    for number, (_, _, head, relation) in enumerate(TOY_WORDS, 1):
        sentence.setHead(number, head, relation)
    sentences = udpipe.Sentences()
    for _ in range(50):
        sentences.push_back(sentence)
    options = ("none", "iterations=2", parser)
    model = udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), *options)
    path.write_bytes(model if isinstance(model, bytes) else model.encode(errors="surrogateescape"))
    return path


@pytest.fixture(scope="session")
def udpipe_model(tmp_path_factory):
    """A model that knows one sentence: `the cat sleeps`."""
    path = tmp_path_factory.mktemp("udpipe") / "toy.udpipe"
    return train_udpipe(path, "iterations=5;hidden_layer=20;structured_interval=0")


@pytest.fixture(scope="session")
def udpipe_tagger_only(tmp_path_factory):
    return train_udpipe(tmp_path_factory.mktemp("udpipe") / "tags.udpipe", "none")


@pytest.fixture(scope="session")
def spacy_model(tmp_path_factory):
    """The folder of a pipeline that knows the same sentence."""
    spacy = pytest.importorskip("spacy", reason="spaCy is an extra, and is not installed")
    from spacy.training import Example

    spacy.util.fix_random_seed(1)
    pipeline = spacy.blank("en")
    pipeline.add_pipe("tagger")
    pipeline.add_pipe("parser", config={"min_action_freq": 1})
    gold = {"tags": ["DET", "NOUN", "VERB"], "heads": [1, 2, 2], "deps": ["det", "nsubj", "ROOT"]}
    examples = [Example.from_dict(pipeline.make_doc("the cat sleeps"), gold)]
    optimizer = pipeline.initialize(lambda: examples)
    for _ in range(30):
        pipeline.update(examples, sgd=optimizer)
    folder = tmp_path_factory.mktemp("spacy")
    pipeline.to_disk(folder)
    return folder
