"""Downloads that hold another student's sheet: the mark is not the sender's, and the feedback names the other."""

from collections import defaultdict
from collections.abc import Sequence

from labreport._language.text import say
from labreport._marking.adjustments import student_key

from .downloads import Download
from .identity import is_same_name, name_words
from .matching import Roster
from .submission import Submission

_STRANGERS_IN_GROUP_WORK = 1 / 2  # of the sheets: if so many lack their sender's name, the senders are groups


def flag_wrong_senders(submissions: Sequence[Submission], roster: Roster | None) -> None:
    downloads = [
        (file, file.download)
        for file in submissions
        if file.download and _is_real(file, file.download, roster) and (file.student_id or file.name_on_sheet)
    ]
    senders = _Senders(downloads, submissions, roster)
    for file, download in downloads:
        if author := senders.other_author(file, download):
            message = say(
                "The file was handed in by {sender}, but its sheet names {owner}. Neither its mark nor its feedback "
                "goes out.",
                sender=", ".join(senders.listed_names(file)) or download.name or download.user,
                owner=author,
            )
            file.flag("other-student", message, withholds=say("it names another student"))


def _is_real(file: Submission, download: Download, roster: Roster | None) -> bool:
    """A name that the gradebook does not know may only look like a download's."""
    return roster is None or not download.name or bool(roster.senders(file))


class _Senders:
    """What the downloads, and the gradebook if there is one, tell of who is who."""

    def __init__(
        self, downloads: Sequence[tuple[Submission, Download]], submissions: Sequence[Submission], roster: Roster | None
    ) -> None:
        self._submissions, self._roster = submissions, roster
        self._classmates = {download.name for _, download in downloads}
        if roster:
            self._classmates.update(roster.names())
        self._senders_of_code: dict[str, set[str]] = defaultdict(set)
        for file, download in downloads:
            self._senders_of_code[student_key(file.student_id or "")].add(download.sender)
        strangers = sum(not self._bears_senders_name(file, download) for file, download in downloads)
        self._are_single_students = strangers < _STRANGERS_IN_GROUP_WORK * len(downloads)

    def other_author(self, file: Submission, download: Download) -> str | None:
        """Whose sheet it is, if not its sender's.

        A Neptun code that the gradebook knows settles it. Otherwise a sheet that bears its sender's name is theirs,
        whatever its code; and one that does not is another's only if something more shows that, as a name may be
        mistyped and a group's sheet bears a member's.
        """
        if self._roster:
            is_code_known, author = self._roster.owner_by_code(file, self._submissions)
            if is_code_known:
                return author
        if self._bears_senders_name(file, download):
            return None
        is_anothers = (
            self._has_code_from_another_sender(file)
            or self._has_other_name_and_code(file)
            or self._has_classmates_name(file, download)
            or self._has_unrelated_name(file, download)
        )
        return (file.name or file.student_id) if is_anothers else None

    def listed_names(self, file: Submission) -> list[str]:
        """Of the sender, or of the members of the group that sent it, as the gradebook has them."""
        if not self._roster:
            return []
        return [self._roster.name(user) for user in self._roster.senders(file)]

    def _bears_senders_name(self, file: Submission, download: Download) -> bool:
        return any(is_same_name(file.name_on_sheet, name) for name in (download.name, *self.listed_names(file)))

    def _has_code_from_another_sender(self, file: Submission) -> bool:
        return file.student_id is not None and len(self._senders_of_code[student_key(file.student_id)]) > 1

    def _has_other_name_and_code(self, file: Submission) -> bool:
        """Where the gradebook has the sender's own code."""
        if not (self._roster and file.name_on_sheet and file.student_id):
            return False
        sender = self._roster.single_sender(file)
        return sender is not None and self._roster.has_code(sender)

    def _has_classmates_name(self, file: Submission, download: Download) -> bool:
        """Unless they may be in the sender's group, whose members only Moodle's worksheet lists."""
        if not (file.name_on_sheet and download.name):
            return False
        are_members_known = not self._roster.is_canvas_group(file) if self._roster else self._are_single_students
        return are_members_known and any(is_same_name(file.name_on_sheet, name) for name in self._classmates)

    def _has_unrelated_name(self, file: Submission, download: Download) -> bool:
        """No word of it is in the name of the sender, who is a single student."""
        is_single = self._are_single_students or bool(self._roster and self._roster.single_sender(file))
        sender, words = "".join(name_words(download.name)), name_words(file.name_on_sheet)
        return is_single and bool(sender and words) and not any(word in sender for word in words)
