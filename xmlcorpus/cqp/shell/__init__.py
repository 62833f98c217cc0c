"""The CQP shell. It is imported only where there is a terminal."""
