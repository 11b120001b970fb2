"""`problem.KEY` in a sweep over several problems, not all of which have that parameter."""

from runner.config import values
from runner.config.library import Library
from runner.config.problem_recipe import ProblemRecipe
from runner.config.trees import Tree, without


def shared_parameters(
    settings: Tree, trees: dict[str, Tree], library: Library
) -> dict[str, list[str]]:
    """For each problem, the top-level parameters that are meant for the others."""
    given = without(settings.get("problem", {}), "name")
    if len(trees) == 1 or not given:
        return {}
    keys = {
        name: ProblemRecipe(library, name, tree["problem"]).keys for name, tree in trees.items()
    }
    values.known_keys(given, {key for own in keys.values() for key in own}, "problem.")
    return {name: [key for key in given if key not in own] for name, own in keys.items()}
