"""Put seeded cases through the laws, and keep what breaks them."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from laws.keywords import Dice
from laws.laws import ACROSS_METHODS, LAWS, TOLERANCE

# The elements' bounds hold at any gap, so a wide one only blunts the laws a little.
COARSE = {"gap": 0.15, "elements": 1500}


class Break(NamedTuple):
    """`other` is the case that the law set beside `case`."""

    excess: float
    subject: str
    law: str
    case: dict
    other: dict


@dataclass
class Tally:
    """`worst` is the greatest excess, though it be within the tolerance."""

    statuses: Counter = field(default_factory=Counter)
    pairs: int = 0
    breaks: list = field(default_factory=list)
    worst: float = 0.0
    errors: int = 0

    def add(self, other):
        self.statuses += other.statuses
        self.pairs += other.pairs
        self.breaks += other.breaks
        self.worst = max(self.worst, other.worst)
        self.errors += other.errors


def _row(case, index, size):
    return {name: np.broadcast_to(value, size)[index].item() for name, value in case.items()}


def _put_through(subject, dice, names, most=None):
    """By the laws of these names, until `most` of them have had something to say."""
    case = subject.draw(dice)
    found = subject.answer(case)
    tally = Tally(Counter(found.status.tolist()))
    verdicts = ((name, LAWS[name](subject, case, found, dice)) for name in names)
    for name, (other, excess) in islice(filter(itemgetter(1), verdicts), most):
        tally.pairs += int(np.count_nonzero(~np.isnan(excess)))
        tally.worst = float(np.fmax.reduce(excess, initial=tally.worst))
        tally.breaks += [
            Break(
                excess[i].item(),
                subject.name,
                name,
                *(_row(c, i, dice.size) for c in (case, other)),
            )
            for i in np.flatnonzero(excess > TOLERANCE)
        ]
    return tally


def by_every_law(subject, seed, count):
    """For a fast method."""
    return _put_through(subject, Dice(seed, count), LAWS)


def by_some_laws(subject, seed, laws=2):
    """One case by the elements: against the other methods, and by some more laws at random."""
    dice = Dice(seed, 1)
    others = dice.random.permutation([name for name in LAWS if name not in ACROSS_METHODS])
    coarse = subject._replace(settings=subject.settings or COARSE)
    return _put_through(coarse, dice, [*ACROSS_METHODS, *others.tolist()], 1 + laws)
