"""The treebank formats, read into and written from `model.trees`."""
