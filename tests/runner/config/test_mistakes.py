import re
import shlex

import pytest

from problems.errors import InputError
from runner.config import load_plan
from tests.runner.config.workspace import GRAPH, PATH_OF_THREE, instances, plan, write


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("seed=3", "Did you mean 'seeds'"),
        ("+budgte=3", "Did you mean 'budget'"),
        ("tenure=3", "'algorithm.ts.tenure'"),
        ("workers=3", "Did you mean 'executor.workers'"),
        ("--first-seed 3", "write first_seed=VALUE"),
        ("hydra.run.dir=x", "output=FOLDER"),
        ("graph.clq", "not of the form KEY=VALUE"),
        ("+experiment=papr", "Did you mean 'paper'"),
        ("problem=maxclique", "Did you mean 'max_clique'"),
        ("problem=sat problem.penalty=graded", "no parameters to set"),
        ("instances=null", "Say what to run max_clique on"),
        ("problem=null", "Say what to run: +experiment=NAME"),
        ("format=dimac", "Did you mean 'dimacs'"),
        ("algorithm=ts", "'algorithms=[ts]'"),
        ("algorithms=[]", "empty list"),
        ("algorithms=[compst_ts]", "Did you mean 'compset_ts'"),
        ("algorithms=[compset]", "wraps a descent"),
        ("algorithms=[compset_sa]", "not a descent"),
        ("algorithm.compset.search=ts", "The name says what compset wraps"),
        ("algorithm.compset_ts.tenure=1", "Set algorithm.ts.KEY or algorithm.compset.KEY"),
        ("algorithm.tss.tenure=1", "Did you mean 'algorithm.ts'"),
        ("+algorithm.ts.tenur=1", "'algorithm.ts.tenure'"),
        ("algorithms=shc algorithm.ts.tenur=1", "'algorithm.ts.tenure'"),
        ("algorithm.ts.tenure=[3,-1]", "ts: tenure must be"),
        ("algorithm.ts.tenure=2.5", "must be a whole number, not 2.5"),
        ("algorithm.ts.tenure=true", "must be a whole number, not true"),
        ("algorithm.ts.tenure=interval(1,4)", "values listed"),
        ("budget=0", "at least 1"),
        ("budget=1e30", "at most"),
        ("budget=nan", "whole number"),
        ("seeds=[1,2]", "first_seed"),
        ("first_seed=-1", "at least 0"),
        ("time_limit=0", "above 0"),
        ("protocol=[fair,publishd]", "Did you mean 'published'"),
        ("executor=locl", "Did you mean 'local'"),
        ("executor.workers=0", "at least 1"),
        ("executor=local executor.address=127.0.0.1:1", "can't join"),
        ("shard=4/4", "0/4 to 3/4"),
        ("shard=1/0", "I/N"),
        ("dry_run=yes", "true or false"),
        ("output=a,b", "inner quotes"),
        ("instances=[a, b]", "bracket is not closed"),
        ("'output=${nope}'", "To keep a '${'"),
        ("optima.hamming6-3=4", "Did you mean 'hamming6-2'"),
        ("optima.hamming6-2=big", "must be a number"),
        ("--config-dir nowhere", "no such folder"),
    ],
)
def test_a_mistake_is_named_with_its_cure(mistake, message):
    with pytest.raises(InputError, match=re.escape(message)):
        plan(f"{GRAPH} {mistake}")


@pytest.mark.parametrize("name", ["é.clq", "a=b.clq", "a,b.clq", "a(1).clq", "a${.clq"])
def test_the_quoting_advice_works_when_followed(name):
    write(name, PATH_OF_THREE)
    with pytest.raises(InputError, match="inner quotes") as caught:
        load_plan(["problem=max_clique", f"instances=[{name}]"])
    cure = shlex.split(str(caught.value).rpartition("as in ")[2])
    assert instances(load_plan(["problem=max_clique", *cure])) == [("max_clique", name[:-4])]


def test_an_unlisted_instance_needs_its_problem_named():
    with pytest.raises(InputError, match=r"Did you mean 'uf50-011'.*add problem=NAME"):
        plan("+experiment=paper instances=[uf50-11]")


def test_settings_are_checked_before_any_file_is_read():
    with pytest.raises(InputError, match="tenure"):
        plan("problem=sat instances=[missing.cnf] algorithm.ts.tenure=-1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seeds: 1\nbudget: [1\n", r"bad.yaml, line 3: not valid YAML"),
        ("seeds: 1\nseeds: 2\n", r"bad.yaml, line 2: .*duplicate key"),
        ("- seeds\n", r"bad.yaml: must hold"),
        ("seed: 1\n", r"bad.yaml: Unknown key 'seed'"),
        ("problems: {sat: {budgte: 1}}\n", r"bad.yaml: .*'problems.sat.budget'"),
        ("defaults: [nope]\n", r"Cannot compose.*nope"),
    ],
)
def test_a_fault_in_a_file_names_the_file(text, message):
    write("mine/experiment/bad.yaml", text)
    with pytest.raises(InputError, match=message):
        plan("-cd mine +experiment=bad")


def test_a_misplaced_file_is_pointed_out():
    write("mine/own.yaml", "_target_: own.utility")
    with pytest.raises(InputError, match=r"must be problem/own\.yaml"):
        plan("-cd mine problem=own")
