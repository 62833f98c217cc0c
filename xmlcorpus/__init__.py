"""From German text to nested XML, a CWB corpus and lexicographic evidence."""
