"""The chunker that learns from a treebank, after Skut and Brants (1998)."""
