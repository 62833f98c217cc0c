"""The commands of CQP: a session, what each command does to it, and scripts."""
