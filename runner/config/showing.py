"""What `--cfg job` prints."""

from runner.config.job import job_from
from runner.config.layers import read_layers
from runner.config.part import algorithm_layer
from runner.config.planning import check_job
from runner.config.request import Request
from runner.config.selection import selects_nothing
from runner.config.snapshot import as_yaml, snapshot
from runner.config.trees import merged


def shown_config(request: Request) -> str:
    """With no problem chosen, the defaults of every key and algorithm."""
    layers = read_layers(request)
    settings = merged(layers.filed, layers.typed)
    if selects_nothing(settings):
        return as_yaml(merged(settings, algorithm_layer(request.library), layers.typed))
    job = job_from(layers, request.library, request.arguments)
    check_job(job)
    return snapshot(job)
