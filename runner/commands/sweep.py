"""The default command: run a grid."""

from runner.config.help import help_text
from runner.config.request import parse_request


def main(arguments: list[str]) -> int:
    request = parse_request(arguments)
    if request.wants_help:
        print(help_text(request.library))
        return 0

    if request.wants_config:
        from runner.config.showing import shown_config

        print("---\n".join(map(shown_config, request.per_experiment())), end="")
        return 0

    from runner.config.job import read_job
    from runner.config.planning import plan_job

    jobs = [read_job(single) for single in request.per_experiment()]
    # Every mistake shows before the first sweep starts.
    plans = [plan_job(job) for job in jobs]

    from runner.sweeping import describe, run_sweep

    worst = 0
    for job, plan in zip(jobs, plans, strict=True):
        if job.dry_run:
            describe(plan)
        else:
            worst = max(worst, run_sweep(plan))
        if worst > 1:
            break
    return worst
