"""Picks from what the end of the capture would bring out the part that is worth showing.

sigrok never tells a stacked decoder that the capture is over, so any pause may be the last, and it
cannot take an annotation back. So each is shown once, and not at all if it is a driver's habit.
"""

from typing import NamedTuple, Optional

from .library import Record

# These are true at most pauses of sound traffic, and say nothing of the firmware.
UNTOLD = ('no-traffic', 'cut-end')

Subject = tuple[str, int]


def subject_of(record: Record) -> Subject:
    return record.name if record.is_finding else record.summary, record.device


class News(NamedTuple):
    pending: Optional[list[Record]]  # All that is pending, if that has changed.
    lasting: list[Record]  # Those that have just become certain.


class Outlook:
    def __init__(self) -> None:
        self.shown: dict[Subject, bool] = {}  # With whether it was certain.
        self.certain_since: dict[Subject, int] = {}
        self.patience: dict[Subject, int] = {}

    def update(self, now: int, records: list[Record]) -> News:
        """Takes what an end at `now` would bring out."""
        records = [record for record in records if record.name not in UNTOLD]
        self.note_certain(now, records)
        records = [record for record in records if not self.is_habit(now, subject_of(record))]
        before = self.shown
        self.shown = {subject_of(record): subject_of(record) in self.certain_since
                      for record in records}
        return News(records if self.shown != before else None,
                    [record for record in records
                     if self.shown[subject_of(record)] and not before.get(subject_of(record))])

    def note_certain(self, now: int, records: list[Record]) -> None:
        """What the driver has put right once gets twice as long the next time."""
        for subject in self.certain_since.keys() - map(subject_of, records):
            lasted = now - self.certain_since.pop(subject)
            self.patience[subject] = max(2 * lasted, self.patience.get(subject, 0))
        for record in records:
            if record.is_certain:
                self.certain_since.setdefault(subject_of(record), now)

    def is_habit(self, now: int, subject: Subject) -> bool:
        return (subject in self.certain_since
                and now - self.certain_since[subject] < self.patience.get(subject, 0))
