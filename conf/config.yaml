# Every key and its default is declared in runner/request/keys.py. `--cfg job` prints them.
defaults:
  - _self_
  - problem: null
  - protocol: fair
  - executor: ray
