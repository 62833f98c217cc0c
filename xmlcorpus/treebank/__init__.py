"""Tree search after Kallmeyer (2000): a treebank in DuckDB, and queries that become SQL."""
