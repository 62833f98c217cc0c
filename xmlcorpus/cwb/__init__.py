"""The binary corpus of the IMS Corpus Workbench, and the flattening of nested elements into it."""
