"""Columns, regions, feature sets, agreement, documents and errors."""
