"""The web interface. The server checks and renders; the work is done by `answers`, in processes that can be killed."""
