"""One module per command, each with `main(arguments) -> int`. Without a command, `sweep` runs."""

COMMANDS = {
    "init": "write a folder with an example problem, algorithm and grid",
    "solve": "find the best subset for one file",
    "tune": "find better parameters, and test them on unseen runs",
    "report": "rebuild the tables and report.html of an output folder",
    "status": "count done, failed and missing runs, also during a sweep",
    "verify": "re-score stored solutions and replay a sample of runs",
    "drop": "remove the runs of an algorithm, an instance or a revision",
    "pack": "put a study into one archive that readers can verify",
    "merge": "join output folders without duplicates",
    "instances": "list, fetch or inspect instances",
    "check": "test a plug-in against the contract",
    "compile": "fill the kernel cache ahead of time, for an image or a cluster",
    "traits": "measure the landscape of each instance",
    "study": "rerun the study of why COMPSET works",
}
