"""The ways in which programs print their answers. Each reads line by line, and tells the log."""

import re
from contextlib import suppress

import numpy as np

from algorithms.program.answer_log import AnswerLog, ProgramFailure
from problems.problem import Subset

_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")


class BestSoFarLines:
    """The default: each `v` line is a whole answer, unless it goes on with a list of literals."""

    def __init__(self, log: AnswerLog) -> None:
        self.log = log
        self._unfinished = bytearray()
        self._pending: list[str] = []
        self._prints_literals = False

    def feed(self, chunk: bytes) -> None:
        """Read the lines that this piece of the output completes, until one reaches the target."""
        self._unfinished += chunk
        if b"\n" in chunk:
            whole, _, self._unfinished = self._unfinished.rpartition(b"\n")
            for line in _COLOURS.sub("", whole.decode(errors="replace")).split("\n"):
                if not self.log.solved:
                    self.read(line.rstrip())

    def end(self, was_cut_off: bool) -> None:
        """Handle the end of the output. A killed program's last answer may be incomplete."""
        if was_cut_off:
            with suppress(ProgramFailure):
                self.finish()
        else:
            self.feed(b"\n")
            self.finish()

    def read(self, line: str) -> None:
        kind, *words = line.split() or [""]
        if kind == "v":
            self.values(words)
        elif kind == "s":
            self.status(" ".join(words))

    def values(self, words: list[str]) -> None:
        self._prints_literals |= any(word.startswith("-") for word in words)
        goes_on = self._is_continued_by(words)
        self._pending = self._pending if goes_on else []
        self._pending += words
        if not (goes_on and self._prints_literals):
            self.log.answer(self.subset(words))
        elif words[-1] == "0" or len(self._pending) >= self.log.n:
            self.log.answer(self.subset(self._pending))

    def _is_continued_by(self, words: list[str]) -> bool:
        """Whether the lines so far end at variable k, and these words count on from there."""
        literals = [*self._pending[-1:], *(words[:-1] if words[-1:] == ["0"] else words)]
        places = enumerate(literals, len(self._pending))
        return bool(self._pending and words) and all(w.lstrip("-") == str(i) for i, w in places)

    def status(self, text: str) -> None:
        self._prints_literals |= text == "SATISFIABLE"
        if text == "OPTIMUM FOUND":
            self.log.claim_optimum()
        elif text == "UNSATISFIABLE":
            self.log.claim_infeasible()

    def finish(self) -> None:
        """Take the answer that has been begun, if there is one."""

    def subset(self, words: list[str]) -> Subset:
        """The subset of these elements, signed literals, bits or spins. A closing 0 is allowed."""
        n = self.log.n
        bits = [*words[0], *words[1:]] if words and len(words[0]) == n else words
        if {*bits} <= {"0", "1", "-1"}:
            if len(bits) >= n and bits[n:] in ([], ["0"]):
                return np.array(bits[:n]) == "1"
            if len(bits) > 2:
                raise ProgramFailure(f"its answer has {len(bits)} bits, for {n} elements")
        numbers = [_whole(word) for word in words]
        if numbers[-1:] == [0]:
            numbers.pop()
        if stray := [number for number in numbers if not 1 <= abs(number) <= n]:
            raise ProgramFailure(f"its answer names element {stray[0]}, but they go from 1 to {n}")
        subset = np.zeros(n, np.bool_)
        subset[[number - 1 for number in numbers if number > 0]] = True
        return subset


class SatCompetition(BestSoFarLines):
    """`s SATISFIABLE`, then `v` lines up to a 0."""

    def values(self, words: list[str]) -> None:
        if len(self._pending) >= self.log.n and words != ["0"]:
            self.finish()
        self._pending += words
        if words[-1:] == ["0"]:
            self.finish()

    def finish(self) -> None:
        words, self._pending = self._pending, []
        if words:
            self.log.answer(self.subset(words), claims_feasible=True)

    def status(self, text: str) -> None:
        self.log.has_spoken |= text == "UNKNOWN"
        super().status(text)


class ResultFile(SatCompetition):
    """As MiniSat writes it: `SAT` and the literals, `UNSAT` or `INDET`."""

    def read(self, line: str) -> None:
        if line in ("UNSAT", "INDET"):
            self.status("UNSATISFIABLE" if line == "UNSAT" else "UNKNOWN")
        else:
            super().read(f"v {line}" if re.match(r"\s*-?\d", line) else line)


class MaxSatEvaluation(SatCompetition):
    """`o COST` at each improvement, and `v` with a digit per variable, or with literals."""

    _digits = ""

    def read(self, line: str) -> None:
        if line.startswith("o "):
            self.finish()
            self.log.announce(_whole(line[2:]))
        super().read(line)

    def values(self, words: list[str]) -> None:
        is_digits = len(words) == 1 and (self._digits or len(words[0]) >= min(2, self.log.n))
        if not is_digits or self._pending or words[0].strip("01"):
            return super().values(words)
        if len(self._digits + words[0]) > self.log.n:
            self.finish()
        self._digits += words[0]
        if len(self._digits) >= self.log.n:
            self.finish()

    def finish(self) -> None:
        # There may be under n: a file without a header does not show variables that no clause has.
        if digits := self._digits:
            self._digits = ""
            ones = [str(place) for place, bit in enumerate(digits, 1) if bit == "1"]
            self.log.answer(self.subset(ones), claims_feasible=True)
        super().finish()


class PaceChallenge(BestSoFarLines):
    """The size, alone or in `s vc N SIZE`, and then one element a line."""

    def __init__(self, log: AnswerLog) -> None:
        super().__init__(log)
        self._size: int | None = None
        self._members: list[str] = []

    def read(self, line: str) -> None:
        words = line.split()
        if not words or words[0].startswith("c"):
            return
        if self._size is None:
            self._size = _whole(words[-1])
        else:
            self._members += words
        if len(self._members) >= self._size:
            self.finish()

    def finish(self) -> None:
        if self._size is None:
            return
        subset = self.subset(self._members)
        if (size := int(subset.sum())) != self._size:
            raise ProgramFailure(f"it announces {self._size} elements, but names {size}")
        self._size, self._members = None, []
        self.log.answer(subset, claims_feasible=True)


class OwnPattern(BestSoFarLines):
    """A regular expression whose first group holds the elements."""

    def __init__(self, log: AnswerLog, pattern: str) -> None:
        super().__init__(log)
        self._pattern = re.compile(pattern)

    def read(self, line: str) -> None:
        if found := self._pattern.search(line):
            self.values((found[1] or "").replace(",", " ").split())


class ExactSolverLines(BestSoFarLines):
    """What exact_solvers.py prints: also `started CPU_TIME`, and `b U` for a bound."""

    def __init__(self, log: AnswerLog) -> None:
        super().__init__(log)
        log.clock.hold()
        log.forgive_numerical_errors()

    def read(self, line: str) -> None:
        if line.startswith("started "):
            self.log.clock.start(float(line.split()[1]))
        elif line.startswith("b "):
            self.log.claim_bound(_whole(line[2:]))
        super().read(line)

    def finish(self) -> None:
        self.log.has_spoken = True


def _whole(word: str) -> int:
    with suppress(ValueError):
        return int(word)
    raise ProgramFailure(f"it printed {word[:40]!r} where a whole number belongs")


CONVENTIONS = {
    "v": BestSoFarLines,
    "sat": SatCompetition,
    "maxsat": MaxSatEvaluation,
    "pace": PaceChallenge,
}
