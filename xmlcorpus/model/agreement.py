"""Sets of readings (`Case:Gender:Number`) as 24-bit masks, so that unification is `&`."""

from functools import cache
from itertools import product

from xmlcorpus.model import featureset

CASES = ("Nom", "Gen", "Dat", "Akk")
GENDERS = ("M", "F", "N")
NUMBERS = ("Sg", "Pl")
READINGS = tuple(":".join(parts) for parts in product(CASES, GENDERS, NUMBERS))
ALL = (1 << len(READINGS)) - 1

_BIT = {reading: 1 << n for n, reading in enumerate(READINGS)}
_VALUE = {
    value: sum(bit for reading, bit in _BIT.items() if value in reading.split(":"))
    for value in (*CASES, *GENDERS, *NUMBERS)
}
CASE_MASKS = tuple(_VALUE[case] for case in CASES)


@cache
def mask(description: str) -> int:
    """The readings of a shorthand: `Dat Gen:Pl Nom,Akk:N:Sg`.

    Blanks separate alternatives, colons add restrictions, and commas list values.
    """
    result = 0
    for alternative in description.split():
        readings = ALL
        for restriction in alternative.split(":"):
            values = set(restriction.split(","))
            if not values <= _VALUE.keys():
                raise ValueError(f"'{alternative}' is no reading; use {', '.join(_VALUE)}")
            allowed = 0
            for value in values:
                allowed |= _VALUE[value]
            readings &= allowed
        result |= readings
    return result


def from_set(value: str) -> int:
    """The mask of a feature set of whole readings."""
    readings = set(featureset.members(value))
    if not featureset.is_set(value) or not readings <= _BIT.keys():
        raise ValueError(f"'{value}' is not a set of readings such as |Nom:M:Sg|Akk:M:Sg|")
    return sum(_BIT[reading] for reading in readings)


@cache
def to_set(readings: int) -> str:
    """The feature set of a mask."""
    return featureset.join(reading for reading, bit in _BIT.items() if readings & bit)
