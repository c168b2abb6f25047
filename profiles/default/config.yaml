# Snakemake finds this profile beside the Snakefile, with `reordermt run` or without.
cores: all
keep-going: true
scheduler: greedy
# An artifact appears whole or not at all, under its digest. Snakemake's own locks, records and
# rerun triggers could only get in the way.
rerun-triggers: mtime
nolock: true
ignore-incomplete: true
drop-metadata: true
