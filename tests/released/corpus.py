"""Sweeps and calls of `solve` whose ids and answers are frozen as commit b5a0355 gave them.

It uses only what that release has too. To record a new case, copy this folder into a checkout of
the release, and run there: python -m tests.released.corpus
"""

import hashlib
import json
import shlex
from contextlib import chdir
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np

import runner
from algorithms import Algorithm, FunctionAlgorithm
from algorithms.compset import Compset
from algorithms.program import Program
from algorithms.specialists.numvc import NuMVC
from algorithms.tabu import TabuSearch
from problems import Graph, Instance, Problem
from problems.max_clique import MaxClique
from runner.cli import main
from runner.plan import run_id
from runner.store.manifest import cell_columns
from tests.everything import sample

HERE = Path(__file__).parent
FROZEN = HERE / "frozen.json"

INSTANCES = {
    **dict.fromkeys(["dominating_set", "independent_set"], "planted_clique:n30"),
    **dict.fromkeys(["max_clique", "vertex_cover"], "planted_clique:n30"),
    **dict.fromkeys(["feature_selection", "instance_selection"], "noisy_classes:rows30"),
    **dict.fromkeys(["hitting_set", "set_cover"], "random_cover:n30:rows20:density0.2"),
    "knapsack": "random_knapsack:n30",
    "max_cut": "random_cut:n30",
    "max_sat": "random_max_sat:n30",
    "nk_landscape": "random_nk:n30",
    "qubo": "random_qubo:n30",
    "sat": "planted_sat:n30",
    "set_partition": "planted_partition:n30:rows12",
}
ALGORITHMS = (
    "adaptive,backward,ea,fast_ea,floating,forward,frugal,ga,lahc,p3,sa,sa_budget,shc,ts,"
    "compset_shc,compset_ts,control_ts,duet_ts,ils_shc,remasked_ts,uncrossed_ts,unmirrored_ts,"
    "core_clique,core_weighting,knapsack_dp,knapsack_tabu,max_sat_rounds,max_sat_weighting,numvc,"
    "paws,probsat,qubo_tabu,reduce_anneal,replica_annealing,row_weighting,sat_rounds,swap_clique,"
    "walksat,compset_probsat,ils_numvc,highs,cpsat"
)
GRAPH = "problem=max_clique instances=[hamming6-4]"
COMMANDS = [
    *(
        f"problem={name} instances=[{spec}] algorithms=[{ALGORITHMS}] cpu_limit=1"
        for name, spec in INSTANCES.items()
    ),
    *(
        f"-cd plugins problem={name.replace('max_cut', 'builtin-max_cut')} instances=[{spec}] "
        "algorithms=[ts,first_element,first_of_pace,diagonal,own_walk] time_limit=1"
        for name, spec in INSTANCES.items()
    ),
    "+experiment=max_clique instances=[hamming6-*]",
    "+experiment=max_clique problem=independent_set instances=[johnson8-2-4] algorithms=ts",
    "+experiment=baselines problem=sat instances=[planted_sat:n150]",
    "+experiment=max_cut,qubo algorithms=ts instances=[random_cut:n20] problem=max_cut",
    f"{GRAPH} algorithms=[ts,control_ts] algorithm.ts.tenure=3,5 algorithm.compset.stagnation=2,4",
    f"{GRAPH} algorithms=shc algorithm.shc.stagnation=[null,100,1e2] protocol=[fair,published]",
    f"{GRAPH} algorithms=ts budget=range(10,40,10) first_seed=7 time_limit=2",
    f"{GRAPH} algorithms=ts budget=null time_limit=2 cpu_limit=1",
    f"{GRAPH} algorithms=ts budget=50 cpu_limit=1 optima.hamming6-4=3",
    f"{GRAPH} algorithms=[ts,numvc] problem.weights=[null,mod200] problem.penalty=[count,graded]",
    f"{GRAPH} algorithms=[ts,numvc,core_clique] start=[1,2]",
    f"{GRAPH} algorithms=[ts,numvc] size=[3,4] include=[2] exclude=[5,64]",
    f"{GRAPH} algorithms=ts min_size=2 max_size=[2,9] optima.hamming6-4=4",
    "problem=qubo instances=[random_qubo:n9] problem.maximise=[true,false] algorithms=ts",
    "problem=[max_clique,max_cut] instances=[hamming6-4] problem.penalty=graded algorithms=sa",
    "problem=feature_selection instances=[noisy_classes:rows30] algorithms=frugal "
    "problem.estimator=sklearn.naive_bayes.GaussianNB problem.cv=[3,5] problem.ignore=[1]",
    "-cd plugins +experiment=mixed",
    "-cd plugins +experiment=mixed report=brief problem=square_roots problem.n=12",
    "-cd plugins problem=max_cut instances=[hamming6-4] algorithms=[tournament,ils_tournament]",
    "-cd plugins problem=own_sat instances=[planted_sat:n20] algorithms=[own_walk,ts]",
    "-cd plugins problem=square_roots algorithms=sampling algorithm.sampling.sizes=[[1],[2,3]]",
]

WEIGHTS = np.array([5.0, -3, 8, -1, -7, 2, -4, 6])
EDGES = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]
PATH = Graph.from_edges(3, [(0, 1), (1, 2)])


def linear(subset, weights=WEIGHTS, shift=0):
    return weights @ subset + shift


def sized(subset, n=3):
    return abs(int(subset.sum()) - n)


def sampling(run, rate=0.5, table=None):
    while True:
        run.score(run.rng.random(run.n) < rate)


def reaching(problem):
    """A function whose id depends on all that a built-in problem holds."""
    return lambda subset: problem.utility(subset)


class Degrees(Problem):
    data_type = Graph

    def __init__(self, graph, bonus=1):
        self.graph, self.n, self.bonus = graph, graph.n, bonus

    def utility(self, subset):
        return self.graph.edges_within(subset) - self.bonus * int(subset.sum())


class Heavier(MaxClique):
    def utility(self, subset):
        return 2 * super().utility(subset)


class Ones(Problem):
    def __init__(self, n):
        self.n = n

    def utility(self, subset):
        return int(subset.sum())


@dataclass(frozen=True)
class Idle(Algorithm):
    rate: float = 0.5

    def searcher(self, n):
        return None


def calls():
    """The keywords of each call of `sweep`."""
    tabu = TabuSearch(tenure=3)
    graph = {"problem": "max_clique", "instances": "hamming6-4"}
    function = {"n": 8, "algorithms": "ts"}
    data = {
        "max_clique": [EDGES, PATH, Instance("own", PATH.complement(), optimum=2)],
        "max_cut": [[(0, 1, 0.5), (1, 2, -2), (2, 3, 1), (0, 3, 4)]],
        "sat": [[[1, 2], [-1], [-2, 3]]],
        "knapsack": [{"profits": [6, 5, 4.5], "weights": [[3, 2, 2]], "capacities": [4]}],
        "set_cover": [{"sets": {"x": {1}, "y": {1, 2}}, "costs": [1, 2.5]}],
        "qubo": [np.array([[1, -2], [-2, 3]])],
    }
    yield from (
        (f"data of {name}", {"problem": name, "instances": given, "algorithms": "ts"})
        for name, given in data.items()
    )
    for name in INSTANCES:
        built = sample(name)
        keys = {"n": built.n, "algorithms": "ts"}
        yield f"closure over {name}", {"problem": reaching(built), **keys}
        yield f"method of {name}", {"problem": built.utility, **keys}
    yield from {
        "function": {"problem": linear, "optimum": -15, **function},
        "function with n": {"problem": sized, "n": [5, 6], "algorithms": "ts"},
        "partial": {"problem": partial(linear, weights=-WEIGHTS, shift=2), **function},
        "function's axis": {"problem": {"name": linear, "shift": range(2)}, **function},
        "constrained function": {"problem": linear, "size": [2, 3], "include": 0, **function},
        "class": {"problem": {"name": Degrees, "bonus": [1, 5]}, "instances": {"g": EDGES}},
        "built-in class": {"problem": MaxClique, "instances": ["hamming6-4", EDGES]},
        "subclass": {"problem": Heavier, "instances": [EDGES], "algorithms": ["ts", "numvc"]},
        "sized class": {"problem": Ones, **function},
        "named files": {**graph, "instances": {"one": "hamming6-2", "two": EDGES}},
        "labels": {**graph, "instances": [EDGES], "include": "d", "start": ["c", "d"]},
        "functions": {**graph, "algorithms": [sampling, partial(sampling, rate=0.1)]},
        "data in a partial": {**graph, "algorithms": partial(sampling, table=WEIGHTS)},
        "function object": {**graph, "algorithms": FunctionAlgorithm(sampling, {"rate": 0.2})},
        "objects": {**graph, "algorithms": [tabu, Compset(tabu), NuMVC(gamma=0.4), Idle()]},
        "unnamed inner": {**graph, "algorithms": Compset(TabuSearch())},
        "classes": {
            **graph,
            "algorithms": [TabuSearch, Idle, "compset_TabuSearch"],
            "algorithm": {"Idle": {"rate": [0.1, 0.2]}},
        },
        "names": {
            **graph,
            "algorithms": {"a": sampling, "b": tabu, "c": "compset_ts", "ils_b": "ils_b"},
            "algorithm": {"a": {"rate": [0.2, 0.3]}, "b": {"tenure": 9}, "ts": {"tenure": 8}},
        },
        "wrapped name": {**graph, "algorithms": {"tabu": "ts", "ils_tabu": "ils_tabu"}},
        "taken name": {**graph, "algorithms": {"ts": sampling, "builtin-ts": "builtin-ts"}},
        "program": {
            **graph,
            "algorithms": Program(["plugins/first_element.sh", "{instance}"]),
            "cpu_limit": 1,
        },
        "dotted keys": {**graph, "algorithms": "ts", "algorithm.ts.tenure": np.array([3, 5])},
        "overrides win": {**graph, "algorithms": "ts", "budget": 5, "overrides": "budget=6"},
        "experiment": {"experiment": "mixed", "config_dir": "plugins", "seeds": 9},
        "own group": {"experiment": "mixed", "config_dir": ["plugins"], "report": "brief"},
        "per problem": {
            "problems": {"sat": {"instances": [[[1, 2]]], "algorithms": [sampling], "budget": 7}}
        },
    }.items()


def planned(start):
    """For each cell of what `start` would run: its first run's id, and a hash of its columns."""
    plans = []
    with (
        chdir(HERE),
        mock.patch("runner.sweeping.run_sweep", lambda plan: plans.append(plan) or 0),
        mock.patch("importlib.metadata.version", lambda package: "1.0"),
    ):
        start()
    return [
        f"{run_id(cell.cell_id, cell.seeds[0])} {_digest(_released_columns(cell), len(cell.seeds))}"
        for plan in plans
        for cell in plan.cells
    ]


def _released_columns(cell):
    columns = cell_columns(cell)
    assert columns.pop("memory_limit", None) is None
    return columns


def _digest(*values):
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:8]


def ids_of_command(command):
    return planned(lambda: main(shlex.split(command)))


def ids_of_call(keys):
    return planned(lambda: runner.sweep(**keys))


SOLVES = {
    **{name: ((name, spec), {}) for name, spec in INSTANCES.items()},
    **{
        f"{name}, constrained": ((name, INSTANCES[name]), {"max_size": 20, "exclude": [3]})
        for name in ("knapsack", "max_clique", "sat")
    },
    "start": (("max_clique", "hamming6-4"), {"start": [1]}),
    "large": (("knapsack", "random_knapsack:n1001"), {"include": 1}),
    "one knapsack": (("knapsack", "random_knapsack:n30:m1"), {}),
    "dense": (("qubo", "random_qubo:n150:degree120"), {}),
    "sparse": (("vertex_cover", "planted_clique:n200:p0.05"), {}),
    "weighted": (({"name": "max_clique", "weights": "mod200"}, "planted_clique:n120:p0.9"), {}),
    "parameter": (("sat", "planted_sat:n30"), {"overrides": ["algorithm.ts.tenure=7"]}),
    "keyword wins": (("sat", "planted_sat:n30"), {"overrides": "size=3", "size": 4}),
    "named": (("max_clique", EDGES), {"algorithm": "ts", "optimum": 3, "seed": 5}),
    "object": (("max_clique", EDGES), {"algorithm": TabuSearch(tenure=1)}),
    "isolated": (("independent_set", [(0, 1)]), {"n": 4, "labels": "wxyz"}),
    "answers": (("max_clique", EDGES), {"answers": 3}),
    "function": ((linear,), {"n": 8}),
    "function with n": ((sized,), {"n": 8, "algorithm": sampling}),
    "maximised": ((linear,), {"labels": "abcdefgh", "maximise": True, "exclude": "a"}),
    "plug-in function": (("square_roots",), {"config_dir": "plugins", "n": 9}),
    "plug-in class": (("max_cut", "hamming6-4"), {"config_dir": "plugins"}),
}


def answer_of(name):
    arguments, keys = SOLVES[name]
    with chdir(HERE):
        found = vars(runner.solve(*arguments, budget=500, progress=False, **keys))
    plain = found | {"seconds": None, "answers": [vars(answer) for answer in found["answers"]]}
    assert plain.pop("rules") == []  # A field that the released answers lack.
    return f"{found['algorithm']} {found['objective']} {found['ended_by']} {_digest(plain)}"


if __name__ == "__main__":
    frozen = {
        "commands": {command: ids_of_command(command) for command in COMMANDS},
        "calls": {name: ids_of_call(keys) for name, keys in calls()},
        "solves": {name: answer_of(name) for name in SOLVES},
    }
    FROZEN.write_text(json.dumps(frozen, indent=0) + "\n")
