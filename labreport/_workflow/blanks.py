"""The kinds on offer, and a workbook for each."""

from labreport._kinds import get_kind, kind_names
from labreport._language.catalogue import Lang

from .loading import checked_language


def kinds() -> list[str]:
    return sorted(kind_names(), key=lambda name: (get_kind(name).rank, name))


def new_workbook(kind: str, lang: Lang = "hu", *, example: bool = False) -> bytes:
    """A blank workbook, or one filled with a simulated example."""
    from labreport._forms.workbook import write_workbook

    chosen = get_kind(kind)
    return write_workbook(chosen.form, checked_language(lang) or "hu", chosen.example if example else None)[0]
