"""The rule cascade. It knows no German: all of that is in the grammar."""
