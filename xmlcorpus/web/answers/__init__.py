"""From a question to its answer, in a worker process. Nothing here writes a file or opens one that a question names."""
