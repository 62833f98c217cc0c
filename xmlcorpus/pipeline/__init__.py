"""The jobs behind the commands: slices, workers and whole outputs."""
