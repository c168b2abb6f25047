from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator, Field

from reordermt._plugin.keys import Seed
from reordermt.plugin import Keys, Loaded, Method, Planner, Stage

_JOINT = Stage(f"{__name__}.train:joint", 6, 0.5, fixed_mb=500, disk_per_mb=1)
_CLASSES = 200


def _odd(window: int) -> int:
    if window % 2 == 0:
        raise ValueError("a window has a middle word, so it must be odd")
    return window


class JointNetwork(Keys):
    epochs: Annotated[int, Field(ge=0, le=100)] = 0
    """Passes over the training pairs; 0 for no model."""
    window: Annotated[int, Field(ge=1, le=13), AfterValidator(_odd)] = 11
    """Source words that it sees, an odd number, around the one that a target word is from."""
    hidden: Annotated[int, Field(ge=32, le=1024, multiple_of=32)] = 288
    """Units of its hidden layer, a multiple of 32."""
    seed: Seed = 1
    """Of its first weights, and of the order of examples."""


class Joint(Method):
    """A neural model of target words in their source context (Devlin et al. 2014)."""

    joint_model: JointNetwork = JointNetwork()
    """The neural joint model of `hiero` and `phrase` systems."""

    models = ("hiero", "phrase")

    def is_on(self) -> bool:
        return self.joint_model.epochs > 0

    def plan(self, system: Planner) -> None:
        trained = system.train(
            _JOINT,
            "train the joint model",
            self.joint_model.model_dump(),
            source_classes=system.tags("source", _CLASSES),
            target_classes=system.tags("target", _CLASSES),
            **system.aligned,
        )
        system.keep("joint_model", trained / "model")
        system.show(
            "Joint model", trained, "On the last words of the corpus, which it did not see."
        )

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._methods.joint.score import joint_feature

        yield joint_feature(system)
