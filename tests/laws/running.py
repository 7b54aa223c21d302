"""Put seeded cases through the laws, and keep what breaks them."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from laws.keywords import Dice
from laws.laws import ACROSS_METHODS, LAWS, TOLERANCE

# The elements' bounds hold at any gap, so a wide one only blunts the laws a little.
COARSE = {"gap": 0.12, "elements": 3000}


class Break(NamedTuple):
    """`other` is the case that the law set beside `case`."""

    excess: float
    subject: str
    law: str
    case: dict
    other: dict


@dataclass
class Tally:
    statuses: Counter = field(default_factory=Counter)
    pairs: int = 0
    breaks: list = field(default_factory=list)

    def add(self, other):
        self.statuses += other.statuses
        self.pairs += other.pairs
        self.breaks += other.breaks


def _row(case, index, size):
    return {name: np.broadcast_to(value, size)[index].item() for name, value in case.items()}


def _put_through(subject, dice, names, most=None):
    """By the laws of these names, until `most` of them have had something to say."""
    case = subject.draw(dice)
    found = subject.answer(case)
    tally = Tally(Counter(found.status.tolist()))
    for name in names:
        if most is not None and tally.pairs >= most:
            break
        if (verdict := LAWS[name](subject, case, found, dice)) is None:
            continue
        other, excess = verdict
        tally.pairs += int(np.count_nonzero(~np.isnan(excess)))
        tally.breaks += [
            Break(excess[i].item(), subject.name, name, *(_row(c, i, dice.size) for c in (case, other)))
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
    coarse = subject._replace(settings=COARSE)
    return _put_through(coarse, dice, [*ACROSS_METHODS, *others.tolist()], 1 + laws)
