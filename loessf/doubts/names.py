"""The doubts. A set of them is an integer of these bits, or for a batch an array of such.

Saved fits hold the bits and programs read the names, so neither may change.
"""

UNSOUND_SURFACE = 1 << 0
WILD_FIT = 1 << 1
WILD_VALUE = 1 << 2
RESTLESS = 1 << 3
STRETCH = 1 << 4
DISCRETE = 1 << 5
COLLAPSED_SCALE = 1 << 6
COARSE_DELTA = 1 << 7
WILD_FILL = 1 << 8
FAR_FILL = 1 << 9
ZERO_WEIGHTS = 1 << 10
UNEQUAL_WEIGHTS = 1 << 11
WILD_PASSES = 1 << 12
WIDENED = 1 << 13
FEWER_TERMS = 1 << 14
SINGULAR = 1 << 15
TREE_LIMITED = 1 << 16
ROUGH_STATISTICS = 1 << 17
WILD_POINTS = 1 << 18
OUTSIDE = 1 << 19
ROBUST_ANOVA = 1 << 20
NO_FIT = 1 << 21
INTERPOLATES = 1 << 22
STAIRCASE = 1 << 23
BY_POSITION = 1 << 24  # which inputs/alignment.py warns of, before there is a fit
UNLIKE_ORIGINAL = 1 << 25
NO_VALUE = 1 << 26
CORRELATED = 1 << 27
LONG_GAP = 1 << 28
DROPPED_PERIOD = 1 << 29
FEW_CLUSTERS = 1 << 30

BY_NAME = {name.lower(): bit for name, bit in dict(globals()).items() if name.isupper()}

# Those that a fit repeats wherever it is read, and those that it repeats with its intervals.
OF_VALUES = (
    UNSOUND_SURFACE
    | WILD_FIT
    | WILD_VALUE
    | RESTLESS
    | STRETCH
    | DISCRETE
    | COLLAPSED_SCALE
    | WILD_PASSES
    | INTERPOLATES
)
OF_INTERVALS = OF_VALUES | ZERO_WEIGHTS | UNEQUAL_WEIGHTS
OF_FILLS = WILD_FILL | FAR_FILL
# Those whose particulars a fit can give.
WITH_FINDINGS = OF_VALUES | OF_FILLS | COARSE_DELTA | STAIRCASE | LONG_GAP


def names_of(doubts: int) -> tuple[str, ...]:
    return tuple(name for name, bit in BY_NAME.items() if doubts & bit)
