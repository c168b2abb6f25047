"""The stages that all systems share, each with a thin `run(job)`: files in, files out."""
