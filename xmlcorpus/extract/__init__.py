"""Evidence and tables."""
