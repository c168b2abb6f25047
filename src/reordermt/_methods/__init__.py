"""A folder for each method, and the line that registers it. Features are listed in this order."""

BUILT_IN = {
    "sbr": "sbr:Sbr",
    "btg": "btg:Btg",
    "oracle": "oracle:Oracle",
    "pieces": "pieces:Pieces",
    "hiero": "hiero:Hiero",
    "phrase": "phrases:Phrase",
    "ngram": "tuples:Ngram",
    "templates": "templates:Templates",
    "orientation": "orientation:Orientation",
    "classes": "classes:ClassModels",
    "bilingual": "bilingual:Bilingual",
    "labels": "labels:Labels",
    "swap": "swap:Swap",
    "discriminative": "discriminative:Discriminative",
    "soft_syntax": "soft_syntax:SoftSyntax",
    "lexicons": "lexicons:Lexicons",
    "joint": "joint:Joint",
}
