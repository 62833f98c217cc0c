"""The options of `set`."""

from dataclasses import dataclass, field

from xmlcorpus.cqp.results.kwic import Display
from xmlcorpus.cqp.search import HARD_BOUNDARY

# Each with CQP's abbreviation. The first kind changes what a query finds.
QUERY_OPTIONS = {"MatchingStrategy": "ms", "HardBoundary": "hb", "StrictRegions": "sr", "AutoSubquery": "sub"}
QUERY_OPTIONS |= {"DefaultNonbrackAttr": "da", "Registry": "r", "AnchorNumberTarget": "ant"}
QUERY_OPTIONS |= {"AnchorNumberKeyword": "ank", "MatchingCharset": "", "CaseSensitive": "", "DiacSensitive": ""}
OPTIONS = QUERY_OPTIONS | {"DataDirectory": "dd", "Context": "c", "LeftContext": "lc", "RightContext": "rc"}
OPTIONS |= {"LeftKWICDelim": "ld", "RightKWICDelim": "rd", "AttributeSeparator": "", "PrintMode": "pm"}
OPTIONS |= {"PrintOptions": "po", "PrintStructures": "ps", "ShowTagAttributes": "sta", "Brackets": ""}
OPTIONS |= {"PrettyPrint": "pp", "AutoShow": "as", "ProgressBar": "pb", "Highlighting": "h", "Colour": "col"}
OPTIONS |= {"Paging": "p", "Timing": "", "AutoSave": "", "SaveOnExit": "", "TokenSeparator": ""}
OPTIONS |= {"StructureDelimiter": "", "QueryLock": ""}

WITHOUT_EFFECT = {"Optimize": "o", "ExternalSort": "es", "ExternalSortCommand": "esc", "ShowTargets": "st"}
WITHOUT_EFFECT |= {"Pager": "pg", "HistoryFile": "hf", "WriteHistory": "wh"}
"""These change neither a result nor what a script prints."""
OPTIONS |= WITHOUT_EFFECT

SWITCHES = {"StrictRegions": "strict_regions", "PrettyPrint": "pretty", "AutoShow": "auto_show"}
SWITCHES |= {"ProgressBar": "progress", "Highlighting": "highlighting", "Colour": "colour", "Paging": "paging"}
SWITCHES |= {"Timing": "timing", "Brackets": "brackets", "AutoSubquery": "auto_subquery"}

FIXED = {"AutoSave": "no", "SaveOnExit": "no", "AnchorNumberTarget": "0", "AnchorNumberKeyword": "1"}
"""Only CQP's default is supported."""


@dataclass
class Options:
    strategy: str = "standard"
    hard_boundary: int = HARD_BOUNDARY
    strict_regions: bool = True
    display: Display = field(default_factory=Display)
    context_is_set: bool = False
    delimiters: tuple[str, str] = ("<", ">")
    mode: str = "ascii"
    header: bool = False
    numbers: bool = False
    brackets: bool | None = None
    """None is on for a screen and for HTML, and off for all else."""
    pretty: bool = True
    auto_show: bool = True
    auto_subquery: bool = False
    progress: bool = True
    highlighting: bool = True
    colour: bool = True
    paging: bool = False
    timing: bool = False
    lock: int | None = None
    """While this key is set, only queries run. Programs that drive CQP put it around what their users type."""


def full_name(name: str) -> str:
    """The name of an option as the manual has it, or the empty string."""
    return next((long for long, short in OPTIONS.items() if name.lower() in (short or None, long.lower())), "")
