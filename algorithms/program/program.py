"""An outside program as an algorithm."""

import copy
import hashlib
import re
import shutil
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, ClassVar, Self

from algorithms.parameters import require_between
from algorithms.program.answer_log import AnswerLog
from algorithms.program.build import Location, digest_of, file_named, files_matching
from algorithms.program.conventions import CONVENTIONS, BestSoFarLines, OwnPattern
from algorithms.program.instance_files import FORMATS
from algorithms.program.placeholders import check_placeholders
from algorithms.specialist import Specialist
from problems.errors import InputError
from problems.forms.form import Form, standard_name, standard_problems
from problems.problem import Problem


class OutsideSolver(Specialist):
    """What `ProgramEngine` runs: an instance goes into a file, and answers come back as lines."""

    counts = "nothing"
    memory_gb: float
    grace: float
    location = Location()

    def searcher(self, n: int) -> Any:
        raise TypeError(f"{type(self).__name__} runs in a ProgramEngine, and has no searcher.")

    def located(self, folders: Sequence[Path]) -> Self:
        """A copy that knows where its files are. Relative paths are tried in these folders."""
        return self

    @abstractmethod
    def fingerprint(self) -> str:
        """Text that changes when the solver does. Raises `InputError` if it is not installed."""

    @abstractmethod
    def instance_file(self, problem: Any) -> tuple[str, bytes]:
        """The suffix and the content of the file that it reads."""

    @abstractmethod
    def words(self) -> Sequence[str]:
        """The command, with its placeholders."""

    @abstractmethod
    def convention(self, log: AnswerLog) -> BestSoFarLines:
        """What reads its output."""

    def settings(self) -> dict[str, Any]:
        """The values for placeholders of its own."""
        return {}

    def proves_by_ending(self) -> bool:
        return False


@dataclass(frozen=True)
class Program(OutsideSolver):
    command: Sequence[str | float]
    """It runs without a shell. Without `{instance}`, it gets the file as its standard input."""
    problems: Sequence[str] | None = None
    """Those that it solves. None stands for all that its format holds."""
    format: str | None = None
    output: str = "v"
    pattern: str | None = None
    """In place of `output`: a regular expression whose first group holds an answer's elements."""
    exact: bool = False
    """When it ends by itself, its last answer is optimal."""
    memory_gb: float = 8.0
    grace: float = 2.0
    """The seconds between SIGTERM and SIGKILL."""
    files: Sequence[str] | None = None
    """The files, folders or globs that it depends on, beside those that its command names."""
    parameters: Mapping[str, Any] | None = None
    """Values for placeholders of its own, which can be swept and tuned under their names."""

    added_parameters: ClassVar[tuple[str, ...]] = ("files", "parameters")

    def __post_init__(self) -> None:
        if isinstance(self.command, str) or not self.command:
            raise InputError('command must be a list, such as [./solver, "{instance}"].')
        if not all(isinstance(word, str | int | float) for word in self.command):
            raise InputError('In command, put each placeholder in quotes, as in "{instance}".')
        object.__setattr__(self, "command", tuple(map(str, self.command)))
        self._settle_files_and_parameters()
        if self.format is not None and self.format not in FORMATS:
            raise InputError.unknown("format", self.format, FORMATS)
        for name in self.problems or ():
            known = [own for kind, own in standard_problems().items() if self._can_write(kind)]
            if name not in known:
                raise InputError.unknown("problem for this format", name, known)
        if self.output not in CONVENTIONS:
            raise InputError.unknown("output", self.output, CONVENTIONS)
        if self.pattern is not None:
            _check_pattern(self.pattern)
        require_between(self, "memory_gb", above=0)
        require_between(self, "grace", above=0)

    def _settle_files_and_parameters(self) -> None:
        """Check both, and keep them as tuples: plain values, which no revision depends on."""
        files = self.files or ()
        if not (isinstance(files, list | tuple) and all(isinstance(f, str | Path) for f in files)):
            raise InputError("files must be a list of paths, such as [build/solver, lib/*.so].")
        try:
            settings = self.settings()
        except (TypeError, ValueError):
            raise InputError("parameters must give names values, as in {restarts: 10}.") from None
        # `search` is the key by which one algorithm wraps another.
        check_placeholders(self.words(), settings, ["search", *(f.name for f in fields(self))])
        object.__setattr__(self, "files", tuple(map(str, files)) or None)
        object.__setattr__(self, "parameters", tuple(settings.items()) or None)

    def takes_form(self, kind: type[Problem]) -> bool:
        return self._can_write(kind) and (not self.problems or standard_name(kind) in self.problems)

    def takes_in_place_of(self, smaller: Any, whole: Any) -> bool:
        is_asked_for = not self.problems or standard_name(type(smaller)) in self.problems
        return is_asked_for and (self.format or whole.file_formats[0]) in (
            smaller.file_formats if self.format else smaller.file_formats[:1]
        )

    def _can_write(self, kind: Any) -> bool:
        return self.format in kind.file_formats if self.format else bool(kind.file_formats)

    def declines(self, problem: Form) -> str | None:
        name = self.format or problem.file_formats[0]
        lost = FORMATS[name].cannot_hold(problem)
        return lost and f"the format {name} cannot hold {lost}"

    def located(self, folders: Sequence[Path]) -> Self:
        program, *arguments = self.words()
        found = file_named(program, folders) if "/" in program else shutil.which(program)
        if found is None:
            places = ", ".join(map(str, dict.fromkeys(folders)))
            where = f"in {places}" if "/" in program else f"on the PATH (for a file: ./{program})"
            raise InputError(f"The program {program} is not {where}. Install or build it first.")
        if not shutil.which(found):
            raise InputError(f"{found} is not executable. Run: chmod +x {found}")
        located = copy.copy(self)
        words = (found, *(file_named(word, folders) or word for word in arguments))
        # A value such as `fast` is a word, even if a file has that name.
        paths = {k: v for k, v in self.settings().items() if re.search(r"[./]", str(v))}
        paths = {k: path for k, v in paths.items() if (path := file_named(str(v), folders))}
        files = [file for entry in self.files or () for file in files_matching(entry, folders)]
        typed = [*self.words(), *(str(self.settings()[name]) for name in paths)]
        pairs = zip(typed, [*words, *paths.values()], strict=True)
        relative = {path: word for word, path in pairs if path != word and word[0] != "~"}
        digests = {path: digest_of(path) for path in (found, *files, *paths.values())}
        object.__setattr__(located, "command", words)
        object.__setattr__(located, "parameters", tuple((self.settings() | paths).items()) or None)
        object.__setattr__(located, "location", Location(Path.cwd(), relative, digests))
        return located

    def fingerprint(self, digest: Callable[[str], bytes] = digest_of) -> str:
        return hashlib.sha256(b"".join(map(digest, self.made_of()))).hexdigest()[:16]

    def made_of(self) -> list[str]:
        """The paths of the program, of any file that its command names, and of its `files`."""
        located = self if self.location.digests else self.located([Path()])
        _, *listed = located.location.digests
        return [word for word in located.words() if file_named(word, [Path()])] + listed

    def instance_file(self, problem: Any) -> tuple[str, bytes]:
        format = FORMATS[self.format or problem.file_formats[0]]
        return format.suffix, format.text(problem)

    def words(self) -> Sequence[str]:
        return [str(word) for word in self.command]

    def convention(self, log: AnswerLog) -> BestSoFarLines:
        return OwnPattern(log, self.pattern) if self.pattern else CONVENTIONS[self.output](log)

    def settings(self) -> dict[str, Any]:
        return dict(self.parameters or ())

    def proves_by_ending(self) -> bool:
        return self.exact


def _check_pattern(pattern: str) -> None:
    try:
        groups = re.compile(pattern).groups
    except re.error as error:
        raise InputError(f"pattern is no regular expression: {error}.") from error
    if not groups:
        raise InputError("pattern needs a group around the elements, as in 'Clique: (.*)'.")
