"""Tokens, tags, lemmas and readings."""
