"""What the days, the months and the words around them are called. All are in lower case and without accents.

CLDR's lists would not do: they lack the plurals and short forms that people type, such as "Mondays" and "Thurs".
"""

from dataclasses import dataclass

# Monday to Sunday, and then the words between the two ends of a range. Each language stands apart, because short
# names clash: "ma" is a Monday in Dutch and a Tuesday in Spanish, and "to" is a Thursday in Danish.
_LANGUAGES = (
    "monday mondays mon mo m, tuesday tuesdays tues tue tu, wednesday wednesdays weds wed we, "
    "thursday thursdays thurs thur thu th, friday fridays fri fr f, saturday saturdays sat sa, sunday sundays sun su, "
    "to till until through thru",
    "montag montags mo, dienstag dienstags di, mittwoch mittwochs mi, donnerstag donnerstags do, "
    "freitag freitags fr, samstag samstags sonnabend sa, sonntag sonntags sonn so, bis",
    "lundi lun lu, mardi mar ma, mercredi mer me, jeudi jeu je, vendredi ven ve, samedi sam sa, dimanche dim di, a au",
    "lunes lun lu l, martes mar ma, miercoles mie mi, jueves jue ju, viernes vie vi v, sabado sabados sab sa s, "
    "domingo domingos dom do d, a hasta",
    "lunedi lun, martedi mar, mercoledi mer, giovedi gio, venerdi ven, sabato sab, domenica dom, a al alle",
    "segunda seg, terca ter, quarta qua, quinta qui, sexta sex, sabado sabados sab, domingo domingos dom, a as ate",
    "maandag ma, dinsdag di, woensdag wo, donderdag do, vrijdag vr vrij, zaterdag za zat, zondag zo zon, tot t/m tm",
    "mandag man ma, tirsdag tisdag tirs tir tis ti, onsdag ons on, torsdag tors tor to, fredag fre fr, "
    "lordag lor lo, sondag son so, til till",
    "maanantai ma, tiistai ti, keskiviikko ke, torstai to, perjantai pe, lauantai la, sunnuntai su, ",
    "poniedzialek poniedzialku pon pn, wtorek wt, sroda sr, czwartek czw, piatek piatku pt, sobota soboty sob sb, "
    "niedziela niedziele niedzieli niedz ndz nd, do",
    "pondeli po, utery ut, streda st, ctvrtek ct, patek pa, sobota so, nedele ne, do az",
    "понедельник пн, вторник вт, среда ср, четверг чт, пятница пт, суббота сб, воскресенье вс, до по",
)


@dataclass(frozen=True)
class Language:
    """`days` numbers the days from Monday, which is 0. `until` are the words for "to"."""

    days: dict[str, int]
    until: frozenset[str]


def _language(text: str) -> Language:
    *days, until = (part.split() for part in text.split(","))
    return Language({name: day for day, names in enumerate(days) for name in names}, frozenset(until))


LANGUAGES = tuple(map(_language, _LANGUAGES))
# The names that tell a day with no other beside them. Short ones differ by language, or are other words too.
_SHORT = "mo tu we th fr sa su", "mo di mi do fr sa so", "ma di wo do vr za zo"
_OTHER_WORDS = "seg", "ter", "qua", "qui", "sex", "pon", "sob", "tis"
WEEKDAYS = {name: day for week in _SHORT for day, name in enumerate(week.split())} | {
    name: day for it in LANGUAGES for name, day in it.days.items() if len(name) > 2 and name not in _OTHER_WORDS
}

_MONTHS = (
    "jan january januar januari janv janvier enero ene gennaio gen janeiro janner",
    "feb february februar februari fev fevr fevrier febrero febbraio fevereiro",
    "mar march marz maerz mrz mars marzo maart mrt marts marco",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio mei maj maio",
    "jun june juni juin junio giu giugno junho",
    "jul july juli juil juillet julio lug luglio julho",
    "aug august augusti augustus aout ago agosto",
    "sep sept september septembre septiembre set settembre setembro",
    "oct october okt oktober octobre octubre ott ottobre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre dic diciembre dicembre dezembro desember des",
)
MONTH_WORDS = {word: number for number, names in enumerate(_MONTHS, 1) for word in names.split()}

# The rest are regular expressions.
WORKING_DAYS = (
    r"week ?days?|work(?:ing)? ?days?|business days?|(?:werk|wochen|arbeits)tag(?:e|en|s)?|jours? ouvres?|en semaine"
    r"|(?:dias? )?laborables?|(?:giorni )?ferial[ei]|dias? ute?i[ls]|(?:werk|week)dag(?:en)?|doordeweeks"
    r"|(?:hver|var|uke)dag(?:e|er|ar)?|arkisin|arkipaivat?|dni robocze|pracovni dny|будни|24 ?[/x] ?5"
)
WEEKEND = (
    r"week-? ?ends?|wochenenden?|fin(?:es)? de semana|fi[mn]s? de semana|fine settimana|weekend(?:en|er|y)"
    r"|helg(?:er|en)?|viikonloppu(?:isin)?|vikendy?|выходные"
)
EVERY_DAY = (
    r"daily|every ?day|all (?:days|week)|7 days(?: a week)?|taglich|alle tage|tous les jours|7 ?j ?/ ?7"
    r"|todos l?os dias|tutti i giorni|dagelijks|elke dag|alle dage[nr]?|alla dagar|joka paiva|codziennie|denne"
    r"|ежедневно"
)
ALL_DAY = (
    r"24 ?h? ?[/x] ?(?:7|24)|(?<![-\d])(?<!- )24 ?(?:hours|hrs?|h|std|stunden)(?! ?-|\d)|all day(?: long)?"
    r"|all (?:hours|times)|any ?time|always|(?:a?round) the clock|continuous(?:ly)?|non-? ?stop|ganztagig|ganztags"
    r"|durchgehend|rund um die uhr|immer|toute la journee|todo el dia|todo o dia|tutto il giorno|(?:de )?hele dag"
    r"|hele dognet|hela dygnet|cala dobe?|круглосуточно"
)
ALL_YEAR = (
    r"all year(?: round)?|year-? ?round|all months|ganzjahrig|toute l'annee|todo el ano|tutto l'anno|(?:het )?hele jaar"
    r"|hel[ea] aret|caly rok"
)
CLOSED = r"closed|off|geschlossen|frei|ferme|cerrado|chiuso|fechado|gesloten|lukket|stengt|stangt|suljettu|zamkniete"
EXCEPT = r"(?:except|excl\w*\.?|incl\w*\.?|not|ausser|ohne|sauf|hors|excepto|salvo|esclusi|behalve)(?: on| an)?"
HOLIDAYS = (
    r"(?:(?:public|bank|national|statutory|federal|gesetzliche\w?) )?"
    r"(?:holidays?|feiertag(?:e|en|s)?|(?:jours )?feries|festiv(?:os?|i)|feriados?|feestdagen|helligdager?|helgdagar"
    r"|swieta|svatky|праздники)"
)
AND = r"and|plus|und|sowie|et|y|e|en|og|och|ja|i|oraz|и"
# Words that change nothing, as in "from 6 to 22 on weekdays only".
FILLERS = (
    r"from|on|in|only|every|open|hours|hrs|von|vom|nur|an|am|uhr|de|du|le|les|heures|desde|las|los|horas|dal|dalle|ore"
    r"|das|van|uur|fra|fran|kl|klo|od|godz|с|h"
)
