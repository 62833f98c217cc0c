"""The CQP query language: syntax, conditions and matching."""
