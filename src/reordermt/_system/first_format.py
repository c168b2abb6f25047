"""The recipe of a system of format 1, whose settings did not say which methods they belong to."""

from collections.abc import Container, Mapping
from typing import Any


def recipe_of(model: Mapping[str, Any], parts: Container[str]) -> dict[str, Any]:
    def keys(*names: str) -> dict[str, Any]:
        return {name: model[name] for name in names if name in model}

    own: dict[str, Any] = {"search": keys("max_span", "distortion_limit", "max_jumps")}
    own |= keys("features", "lexicalized_reordering", "reordering_orientation")
    own |= keys("reordering_smoothing") | ({"joint_factors": True} if keys("source_tags") else {})
    templates = {"templates": True, "search": keys("template_pop_limit")}
    methods = {
        "sbr": ("sbr" in parts, {}),
        "pieces": ("pieces" in parts, {}),
        model["model"]: (True, own),
        "templates": ("templates" in parts, templates),
        "orientation": (
            model.get("orientation", "none") != "none",
            keys("orientation", "orientation_smoothing"),
        ),
        "classes": (model["class_lms"], {"class_lm": {"classes": model["class_lms"]}}),
        "bilingual": ("bilingual_lm" in parts, {}),
        "labels": ("labels" in parts, keys("labels", "label_matching", "label_features")),
        "swap": (model.get("swap_rule"), keys("swap_rule", "swap_feature")),
        "discriminative": ("discriminative" in parts, {}),
        "soft_syntax": ("soft_syntax" in parts, {}),
        "lexicons": (model.get("word_lexicons"), keys("word_lexicons")),
    }
    return {"methods": {name: values for name, (is_on, values) in methods.items() if is_on}}
