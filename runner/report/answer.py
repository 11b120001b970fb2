"""The plain sentences that open the report and end the terminal's summary."""

from collections.abc import Iterator, Sequence
from itertools import chain
from statistics import fmean

from runner.analysis.blocks import grouped, studies
from runner.analysis.labels import qualified
from runner.analysis.matches import Match, have_unlike_budgets
from runner.analysis.pairs import MOST_IN_ALL_PAIRS, UNLIKE_BUDGETS, all_pairs
from runner.analysis.ranking import Ranking
from runner.analysis.selection import pairs_in
from runner.analysis.speedup import typical_speedup
from runner.analysis.statistics.significance import FAMILY_LEVEL, LEVEL
from runner.analysis.summary import gap
from runner.report import wording
from runner.report.findings import Findings
from runner.text import counted

_MOST_NAMED = 4
_MOST_PAIRS = 6
_MOST_STUDIES = 4


def alarms(findings: Findings) -> Iterator[str]:
    """Warnings of what could make the answer wrong."""
    if beating := findings.beating:
        runs = counted(sum(sample.runs for sample in beating), "run")
        cases = {
            f"{s.cell.instance} (stated {wording.exact(s.best_stated)}, found "
            f"{wording.exact(s.by_objective().best_objective)})": None
            for s in beating
        }
        yield (
            f"CHECK THIS: {runs} beat the stated optimum or best-known value, on "
            f"{_listed(list(cases))}. The stated value or the instance is wrong, or this is a new "
            "record. Check the solution with independent code before you claim one."
        )
    yield from _failures(findings)
    missing, left_out = sum(findings.missing.values()), sum(s.left_out for s in findings.counted)
    if missing or left_out:
        lacks = f"lacks {counted(missing, 'run')}" if missing else "has gaps in its seeds"
        cut = f", which leaves out {counted(left_out, 'stored run')}" if left_out else ""
        yield (
            f"These results are provisional: the folder {lacks}. Short runs finish first, so an "
            f"unfinished cell counts only the seeds before its first missing one{cut}."
        )
    timed = [block for block in findings.blocks if block.cost == "seconds"]
    samples = (s for block in timed for row in block.rows for s in row.samples.values())
    if len(models := sorted({model for sample in samples for model in sample.cpu_models})) > 1:
        yield (
            f"The timings come from {len(models)} CPU models ({_listed(models)}), so a difference "
            "may be the machines' and not the algorithms'. Run all on one model before "
            "you rely on it."
        )


def _failures(findings: Findings) -> Iterator[str]:
    for name, samples in grouped(
        findings.stored, lambda s: findings.view.name(s.cell, "algorithm")
    ).items():
        failed, crashed, refuted = (
            sum(int(getattr(sample, kind).sum()) for sample in samples)
            for kind in ("failed", "crashed", "refuted")
        )
        kinds = {
            "ended in an error": crashed,
            "gave no answer in time": failed - crashed - refuted,
            "claimed a proof that another run's answer or the optimum refutes": refuted,
        }
        if failed:
            total = counted(sum(sample.runs for sample in samples), "run")
            ways = _listed([f"{count:,} {kind}" for kind, count in kinds.items() if count])
            ids = {sample.cell.cell_id for sample in samples} - findings.missing.keys()
            untried = sum(findings.absent.get(key, 0) for key in ids)
            more = f" Where all failed, {untried:,} more were not tried." * bool(untried)
            yield f"{name} failed in {failed:,} of {total}, which count as worst: {ways}.{more}"


def paragraphs(findings: Findings) -> Iterator[str]:
    """Who is best, by how much, how sure that is, and what would settle the rest."""
    by_study = grouped(findings.rankings, lambda r: (r.ranks[0].protocol, r.ranks[0].setting))
    family = sum(len(ranking.tests) + ranking.passed_over for ranking in findings.rankings)
    for of_study in list(by_study.values())[:_MOST_STUDIES]:
        if compared := [ranking for ranking in of_study if ranking.tests]:
            first, *others = compared
            yield " ".join([_first_place(first, family), *_margin(first)])
            if others:
                yield " ".join(_first_place(ranking, family) for ranking in others)
    if len(by_study) > _MOST_STUDIES:
        yield f"The report ranks {counted(len(by_study) - _MOST_STUDIES, 'more setting')}."
    if findings.wins:
        yield " ".join(_pairs(findings))
    if family:
        yield " ".join(_certainty(findings))
    unlike = {
        f"{pair.algorithm.label} and {pair.baseline.label}": None
        for block in findings.blocks
        if any(have_unlike_budgets([*row.samples.values()], block.cost) for row in block.rows)
        for pair in all_pairs(block)
        if any(match.has_unlike_budgets for match in pair.meetings)
    }
    if unlike:
        more = f", like {counted(len(unlike) - 1, 'other pair')}," * (len(unlike) > 1)
        yield f"{next(iter(unlike))}{more} {UNLIKE_BUDGETS}"
    elif findings.blocks and not family:
        yield "No two algorithms have runs with the same instance and seed, so none is compared."
    if notes := list(chain(_method(findings), _view(findings))):
        yield " ".join(notes)


def _first_place(ranking: Ranking, family: int) -> str:
    ranks, blocks = ranking.ranks, ranking.blocks
    best = ranks[0]
    problems = best.problem if len(blocks) == 1 else f"all {len(blocks)} problems together"
    where = f"On {qualified(problems, best.setting)}"
    if len(tied := [r.algorithm for r in ranks if r.mean_rank == best.mean_rank]) > 1:
        return f"{where}, {_listed(tied)} share first place among {len(ranks)} algorithms."
    instances = counted(best.instances, "instance")
    if best.instances < (every := sum(len(block.rows) for block in blocks)):
        instances = f"the {best.instances:,} of {every:,} instances that it was compared on"
    beaten = {
        t.baseline for t in ranking.tests if (t.algorithm, t.verdict) == (best.algorithm, "better")
    }
    rivals = [rank.algorithm for rank in ranks[1:] if rank.algorithm not in beaten]
    if not rivals:
        return (
            f"{where}, {best.algorithm} is the best of {len(ranks)} algorithms, with a clear lead "
            f"across {instances}."
        )
    first = f"{where}, {best.algorithm} ranks first of {len(ranks)} algorithms"
    # Even a win on every instance has this p.
    if not beaten and 2.0 ** (1 - best.instances) * family >= FAMILY_LEVEL:
        return f"{first}, but with only {instances} no lead can be shown to hold on others."
    return f"{first}, but across {instances} its lead over {_listed(rivals)} could be chance."


def _margin(ranking: Ranking) -> Iterator[str]:
    test = ranking.tests[0]
    ours, theirs = test.algorithm, test.baseline
    if ranking.ranks[0].mean_rank == ranking.ranks[1].mean_rank:
        return
    matches = ranking.matches(ours, theirs)
    yield (
        f"A run of {ours} beats a run of {theirs} "
        f"{wording.percent(test.win_chance)} of the time, with ties counted half."
    )
    if solved := [match for match in matches if match.has_success]:
        aimed = [match for match in matches if match.has_target]
        our_rate = wording.percent(fmean(m.ours.solved.mean() for m in aimed))
        their_rate = wording.percent(fmean(m.theirs.solved.mean() for m in aimed))
        yield f"{ours} solves {our_rate} of its runs, and {theirs} {their_rate}."
        if len({match.cost for match in solved}) == 1:
            yield _speed(ours, solved)
        return
    gaps = [(gap(m.ours, m.row.best_known), gap(m.theirs, m.row.best_known)) for m in matches]
    if known := [(a, b) for a, b in gaps if a is not None and b is not None]:
        our_gap, their_gap = (wording.share(fmean(side)) for side in zip(*known, strict=True))
        yield (
            f"On average, the feasible answers of {ours} fall {our_gap} short of the best "
            f"found or known, and those of {theirs} {their_gap}."
        )


def _speed(name: str, matches: list[Match]) -> str:
    ratio, (low, high) = typical_speedup(matches)
    pace = "as fast"
    if ratio < 1:
        ratio, pace = 1 / ratio, "as slow"
        low, high = (1 / high, 1 / low) if low and high else (None, None)
    sure = f" (with other seeds, {wording.interval(low, high)} at 95% confidence)" if low else ""
    censored = any(match.bound != "exact" for match in matches)
    return (
        f"On the instances that either solves, {name} is typically "
        f"{wording.significant(ratio)} times {pace} in {wording.COSTS[matches[0].cost]}{sure}"
        f"{', counting an unsolved run at its limit' if censored else ''}."
    )


def _pairs(findings: Findings) -> Iterator[str]:
    alike = grouped(findings.wins.values(), lambda w: (w.algorithm, w.baseline, w.setting))
    if len(alike) > _MOST_PAIRS:
        decided = sum(wins.better + wins.worse for wins in findings.wins.values())
        yield (
            f"Instance by instance, {len(alike):,} pairs of algorithms have "
            f"{counted(decided, 'verdict')}."
        )
        return

    def some(count: int) -> str:
        return f"{count:,}" if count else "none"

    for (ours, theirs, setting), wins in alike.items():
        better, worse = sum(w.better for w in wins), sum(w.worse for w in wins)
        total = better + worse + sum(w.undecided for w in wins)
        against = qualified(theirs, setting if len(studies(findings.blocks)) > 1 else "")
        if total == 1 or not better + worse:
            found = (
                "better than"
                if better
                else "worse than"
                if worse
                else "neither clearly better nor worse than"
            )
            place = "the one instance" if total == 1 else f"any of {total:,} instances"
            yield f"{ours} is {found} {against} on {place}."
        else:
            yield (
                f"{ours} is better than {against} on {some(better)} of {total:,} instances, and "
                f"worse on {some(worse)}."
            )


def _certainty(findings: Findings) -> Iterator[str]:
    yield (
        f"Between equal algorithms, at most {LEVEL:.0%} of reports would hold even one "
        '"better", "worse" or "clear lead".'
    )
    every = [(m, v) for of_pair in findings.verdicts.values() for m, v in of_pair.items()]
    undecided = [(match, found) for match, found in every if found.verdict == "undecided"]
    if not undecided:
        return
    verb = "is" if len(undecided) == 1 else "are"
    yield (
        f"{len(undecided):,} of {counted(len(every), 'comparison')} on single instances "
        f"{verb} undecided."
    )
    if needs := sorted(found.seeds_needed for _, found in undecided if found.seeds_needed):
        seeds = wording.rounded_up(needs[(len(needs) - 1) // 2])
        have = min(match.ours.runs for match, _ in undecided)
        yield (
            f"About {seeds:,} seeds, {seeds - have:,} more than now, would settle "
            f"{sum(need <= seeds for need in needs):,} of them, if the differences seen so far "
            "are real."
        )
        if 2 * have < seeds and (soon := sum(need <= 2 * have for need in needs)):
            yield f"Twice the present seeds would settle {soon:,}."
    if level := sum(match.is_level for match, _ in undecided):
        yield (
            f"In {level:,} the two are exactly level, so there is no telling how many seeds "
            "it would take."
        )
    if balanced := len(undecided) - len(needs) - level:
        yield f"In {balanced:,} the results differ, but neither side is ahead so far."


def _view(findings: Findings) -> Iterator[str]:
    """What the report leaves out or adds, which a reader could not otherwise know."""
    view, shown = findings.view, {sample.cell.cell_id for sample in findings.stored}
    hidden = [sample for sample in findings.everything if sample.cell.cell_id not in shown]
    for is_replaced, samples in grouped(hidden, lambda sample: view.shows(sample.cell)).items():
        runs = counted(sum(sample.runs for sample in samples), "run")
        if is_replaced:
            names = _listed(sorted({sample.cell.algorithm for sample in samples}))
            yield f"Left out: {runs} of older revisions of {names}. --all-revisions shows them."
        else:
            filters = [f"only {key}={value}" for key, value in pairs_in(view.only)]
            filters += [f"without {key}={value}" for key, value in pairs_in(view.without)]
            yield f"Left out: {runs}, by the filters {_listed(filters)}. --reset shows them."
    if any(ranking.passed_over for ranking in findings.rankings):
        yield (
            f"Where more than {MOST_IN_ALL_PAIRS} algorithms would all meet, each is compared with "
            "the leader alone. --all-pairs compares them all."
        )
    if late := {sample.cell.instance for sample in findings.stored if sample.late_target}:
        yield (
            f"The targets of {counted(len(late), 'instance')} were set after the runs, whose "
            "traces tell when they reached them. A run that an easier target ended has given up."
        )


def _method(findings: Findings) -> Iterator[str]:
    timed = [block for block in findings.blocks if block.cost == "seconds"]
    for why, blocks in grouped(timed, lambda block: block.why_seconds or "you chose it").items():
        titles = [block.title for block in blocks]
        where = "" if len(blocks) == len(findings.blocks) else f" on {_listed(titles)}"
        yield f"Speed{where} is measured in CPU seconds, not evaluations, because {why}."
    decided = (
        m for own in findings.verdicts.values() for m, v in own.items() if v.verdict != "undecided"
    )
    if delicate := sum(map(_is_within_timing_noise, decided)):
        yield (
            f"Mistrust {counted(delicate, 'verdict')} on times below a millisecond or within 20% "
            "of each other, which a busy machine alone can cause."
        )
    quitters = [sample for sample in findings.counted if sample.gave_up.any()]
    if quitters:
        runs = counted(sum(int(sample.gave_up.sum()) for sample in quitters), "run")
        names = _listed(sorted({sample.cell.algorithm for sample in quitters}))
        yield f"{runs} of {names} gave up early. Such a run counts as unsolved, at its full limit."


def _is_within_timing_noise(match: Match) -> bool:
    """A cell's runs are timed one after another, so they share whatever slowed the machine."""
    if match.cost != "seconds" or not (match.ours.solved.all() and match.theirs.solved.all()):
        return False
    return 1 / 1.2 < match.speedup < 1.2 or max(side.mean() for side in match.charged()) < 1e-3


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
