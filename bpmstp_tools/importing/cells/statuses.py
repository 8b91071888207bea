"""What a status says: that a row is planned, running, stopped, done or cancelled."""

import re

from ...replanning.facts import Status
from .words import Words, folded

# The words for each status, in the order in which they are tried.
_WORDS = {
    Status.CANCELLED: Words(
        "cancel* void* deleted rejected withdrawn inactive not_active not_aktiv storn* abgesagt abgelehnt entfallt "
        "gestrichen geloscht inaktiv annul* anulad* geannuleerd"
    ),
    Status.NOT_STARTED: Words(
        "not_start* not_begun not_yet nicht_begonnen nicht_gestartet noch_nicht planned scheduled open pending waiting "
        "queued new to_do todo released confirmed approved booked fixed firm tentative requested ok 0_% geplant offen "
        "wartet bestatigt genehmigt freigegeben fest prevu* planifi* confirm* pendiente gepland "
        "unstarted created draft ready_to_start angelegt eroffnet non_commenc* a_faire no_iniciad* niet_gestart "
        "gereed_om gereed_voor"
    ),
    Status.STOPPED: Words(
        "stopped interrupted paused suspended halted on_hold breakdown broke* unterbrochen gestoppt angehalten "
        "storung interromp* suspend* sospes* onderbroken"
    ),
    Status.RUNNING: Words(
        "running started begun in_progress ongoing active wip lauft laufend begonnen gestartet in_arbeit aktiv "
        "en_cours in_process in_production in_work processing under_way underway partial* partly teil* angearbeitet "
        "in_bearbeitung in_produktion in_fertigung en_curso en_proceso in_corso in_lavorazione em_andamento "
        "in_uitvoering w_toku"
    ),
    Status.DONE: Words(
        "done finished complete* closed ended 100_% fertig erledigt beendet abgeschlossen termin* klaar "
        "fertiggemeldet endruckgemeldet finalizad* completat* gereed ruck ruckgemeldet"
    ),
}
# These say what a status is of, as in "Work in progress".
_SUBJECT = re.compile(r"^(?:(?:work|job|order|operation|production|auftrag|vorgang|is|ist|[0-9]+(?! %)) )+")


def status_in(text: str) -> Status | None:
    """Of a list, such as "released, in progress", the furthest counts."""
    found = set()
    for part in re.split("[,;/(]", text):
        part = _SUBJECT.sub("", folded(part))
        found.add(next((status for status, own in _WORDS.items() if own.begin(part)), None))
    return next((status for status in reversed(Status) if status in found), None)
