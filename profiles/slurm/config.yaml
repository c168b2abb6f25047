# `reordermt run CONFIG --profile slurm`. Threads, memory and time come from workflow/rules/.
# For an account or a partition, add: --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 200
cores: 1600  # for all jobs together
local-cores: 2  # on the login node
retries: 2  # each with more memory and time
latency-wait: 60
slurm-init-seconds-before-status-checks: 10
# As in the default profile, which this one replaces.
keep-going: true
scheduler: greedy
rerun-triggers: mtime
nolock: true
ignore-incomplete: true
drop-metadata: true
