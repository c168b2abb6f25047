"""Makes this folder's files: `python make.py FOLDER`, which holds build_binary and query."""

import json
import random
import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
WORDS = ["the", "a", "cat", "dog", "sees", "small", "&apos;s", "café", "猫", "old", "runs", "."]
STRUCTURES = {
    "probing": ["probing"],
    "roomy-probing": ["-p", "2.3", "probing"],
    "trie": ["trie"],
    "array": ["-a", "64", "trie"],
    "quantized": ["-q", "4", "-b", "3", "trie"],
    "quantized-array": ["-q", "5", "-a", "2", "trie"],
}


def sentences(chance, count):
    return [chance.choices(WORDS, range(12, 0, -1), k=chance.randint(1, 7)) for _ in range(count)]


def write_arpa(path, text, order, pruned):
    """Its numbers are random. A pruned one lacks <unk>, and some suffixes of its n-grams."""
    chance, padded = random.Random(order), [("<s>", *words, "</s>") for words in text]
    orders = [
        sorted({words[i : i + n] for words in padded for i in range(len(words) - n + 1)})
        for n in range(1, order + 1)
    ]
    for n in range(1, order - 1) if pruned else ():
        contexts = {ngram[:-1] for ngram in orders[n + 1]}
        orders[n] = [ngram for ngram in orders[n] if ngram in contexts or chance.random() < 0.6]
    orders[0] += [("<unk>",)] * (not pruned)
    lines = ["\\data\\", *(f"ngram {n}={len(own)}" for n, own in enumerate(orders, 1))]
    for n, ngrams in enumerate(orders, 1):
        lines += ["", f"\\{n}-grams:"]
        for ngram in ngrams:
            backoff = f"\t{chance.uniform(-1, 0.1):.2f}" * (n < order and ngram[-1] != "</s>")
            lines.append(f"{chance.uniform(-3, -0.2):.2f}\t{' '.join(ngram)}{backoff}")
    path.write_text("\n".join([*lines, "", "\\end\\", ""]), "utf-8")


def main(programs):
    def run(program, *arguments, text=""):
        options = {"input": text, "capture_output": True, "encoding": "utf-8", "cwd": HERE}
        return subprocess.run([programs / program, *arguments], check=True, **options).stdout

    chance = random.Random(0)
    text = sentences(chance, 40)
    lines = [" ".join(words) for words in [*text[:15], *sentences(chance, 15), ["a", "yak"]]]
    scores = {}
    write_arpa(HERE / "unigram.arpa", text, 1, pruned=False)
    rest = {"rest": ["-r", "unigram.arpa bigram.arpa", "probing"]}
    models = (("bigram", 2, STRUCTURES), ("pruned", 4, STRUCTURES), ("trigram", 3, rest))
    for model, order, structures in models:
        write_arpa(HERE / f"{model}.arpa", text, order, pruned=model == "pruned")
        for name, options in structures.items():
            run("build_binary", *options, f"{model}.arpa", f"{model}.{name}")
            printed = run("query", f"{model}.{name}", text="\n".join([*lines, ""]))
            scores[f"{model}.{name}"] = " ".join(re.findall(r"Total: (\S+)", printed))
    (HERE / "unigram.arpa").unlink()
    record = json.dumps({"sentences": lines, "scores": scores}, indent=1, ensure_ascii=False)
    (HERE / "kenlm.json").write_text(f"{record}\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
