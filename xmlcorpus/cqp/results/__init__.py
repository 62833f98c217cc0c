"""Query results, and what can be made of them: subsets, samples, orders, tables and concordances."""
