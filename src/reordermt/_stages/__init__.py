"""One module per workflow rule, each with a thin `run(job)`: files in, files out."""
