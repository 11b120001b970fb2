"""Which algorithms can run on which problems, told in the names that users type."""

from collections import defaultdict
from contextlib import suppress

from algorithms.specialist import Specialist, skip_reason, specialist_in, usable_forms
from problems.constraints import Constraints
from problems.errors import InputError
from runner.config.composing import read_option
from runner.config.library import Library
from runner.config.plugins import blaming, import_class
from runner.console import some_of
from runner.plan import AlgorithmSpec, ProblemInstance


class Misfits:
    """The pairs that a grid leaves out."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._places: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        self._served: dict[str, str] = {}

    def admits(
        self, instance: ProblemInstance, spec: AlgorithmSpec, constraints: Constraints
    ) -> bool:
        with blaming(spec.files, f"asking whether {spec.name} takes {instance.instance_name}"):
            reason = skip_reason(spec.built, instance.problem, constraints)
        if reason is None:
            return True
        place, specialist = instance.instance_name, specialist_in(spec.built)
        if specialist and not usable_forms(specialist, instance.problem):
            if spec.name not in self._served:
                self._served[spec.name] = ", ".join(served_problems(self._library, specialist))
            place = instance.problem_name
            reason = f"serves {self._served[spec.name] or 'no problem that has a YAML file'}"
        self._places[spec.name, reason][place] = None
        return False

    def notes(self) -> list[str]:
        """One note for all of them, or none."""
        skipped = [
            f"{name} on {some_of(list(places))} ({reason})"
            for (name, reason), places in self._places.items()
        ]
        return [f"Skipped, as they don't fit: {'; '.join(skipped)}."] if skipped else []


def served_problems(library: Library, specialist: Specialist) -> list[str]:
    """In the specialist's own order."""
    names = defaultdict(list)
    class_names = {served.__name__ for served in specialist.serves}
    for name in library.files("problem"):
        with suppress(InputError):  # A broken file is reported when it is used.
            target = read_option(library, "problem", name).get("_target_")
            if str(target).rpartition(".")[2] in class_names:  # Import no unrelated plug-in.
                names[import_class(library, "problem", name, target).callable].append(name)
    return [name for served in specialist.serves for name in names[served]]
