"""What a result's `status` can be."""

from .model.status import MEANINGS, NAMES, Status, explained

__all__ = ["MEANINGS", "NAMES", "Status", "explained"]
