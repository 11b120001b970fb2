"""What the tests of whole comparisons share. Each works in a folder of its own."""

import csv
import time
from pathlib import Path

import runner


def sweep(workers=1, **keys):
    defaults = {"executor": {"name": "local", "workers": workers}, "output": "out", "report": False}
    return runner.sweep(**defaults | keys)


def table(name, folder="out"):
    with Path(folder, f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def ranks(folder="out"):
    return {row["algorithm"]: float(row["mean_rank"]) for row in table("ranking", folder)}


def said(capsys):
    return " ".join("".join(capsys.readouterr()).split())


def compute(seconds):
    start = time.thread_time()
    while time.thread_time() - start < seconds:
        pass


def zeros(subset):
    return int((~subset).sum())


def guess(run, rate=0.5):
    while True:
        run.score(run.rng.random(run.n) < rate)


def few(run):
    guess(run, 0.08)
