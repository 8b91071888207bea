"""What headers are called, in the main European languages.

Patterns match `folded` text: lower case, without accents, with words parted by one space.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import cached_property, lru_cache

_UNDECOMPOSED = str.maketrans({"ø": "o", "ł": "l", "æ": "ae", "ı": "i"})
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_WATTS = re.compile(r"(?<![a-z])[kMm]W(?:[hH][re]?|el?)?(?![a-z])|(?<=[a-z])MWh")


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """For example, "spot price eur / mwh" for SpotPriceEUR/MWh."""
    text = "".join(char for char in unicodedata.normalize("NFKD", text[:400]) if not unicodedata.combining(char))
    text = _HUMP.sub(" ", _WATTS.sub(lambda unit: f" {unit[0].lower()}", text))
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[$€£¥¢₹₩/%#]", text.casefold().translate(_UNDECOMPOSED)))


def same_name(one: str, other: str) -> bool:
    """Equal but for letter case, spaces and the way that accents are stored."""
    return _squeezed(one) == _squeezed(other)


def _squeezed(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


class Words:
    """Any of some words. A * stands for the rest of a compound, ? for a letter and _ for a space."""

    def __init__(self, words: str) -> None:
        self._words = words

    @cached_property
    def _clues(self) -> list[str]:
        """A match holds one of these. Most texts hold none, which spares compiling the pattern."""
        return [max(re.split("[*?_]", word), key=len) for word in self._words.split()]

    @cached_property
    def _patterns(self) -> list[str]:
        """The longest first."""
        choices = self._words.replace("*", r"\w*").replace("?", r"\w").split()
        return sorted((choice.replace("_", " ") for choice in choices), key=len, reverse=True)

    @cached_property
    def _source(self) -> str:
        return rf"(?<!\S)(?:{'|'.join(self._patterns)})(?!\S)"

    def __or__(self, other: "Words") -> "Words":
        return Words(f"{self._words} {other._words}")

    def rest(self, text: str) -> str:
        """The folded text without these words. Of a compound that only ends in one, the start is left."""
        if not self.within(text):
            return folded(text)
        ends = (it[3:] if it.startswith(r"\w*") else rf"(?<!\S){it}" for it in self._patterns)
        return " ".join(re.sub(rf"(?:{'|'.join(ends)})(?!\S)", " ", folded(text)).split())

    def _finds(self, find: Callable[[str, str], object], text: str) -> bool:
        text = folded(text)
        return any(map(text.__contains__, self._clues)) and find(self._source, text) is not None

    def within(self, text: str) -> bool:
        return self._finds(re.search, text)

    def are(self, text: str) -> bool:
        return self._finds(re.fullmatch, text)

    def begin(self, text: str) -> bool:
        return self._finds(re.match, text)


NAME = Words("*name names nom nombre nome naam navn namn nimi nazwa nazev bezeichnung label title название имя")
JOB = Words(
    "job* task* order* batch lot product* part article item operation *auftrag auftrage aufgabe* artikel* produkt* "
    "tache* travail travaux ordre commande trabajo* tarea* orden pedido lavor? ordine commessa taak opdracht tarefa* "
    "zadani? zlecenie zakazka opgave задание заказ работа"
)
MACHINE = Words(
    "machine machines *maschine maschinen maquina* macchin? maskin maskiner maszyn? stroj kone anlage anlagen "
    "equipment resource станок машина furnace furnaces oven ovens *ofen kiln kilns press presses printer printers "
    "moulder* molder* four fours horno* forno forni"
)
WORK_CENTRE = Words("work_cent* workcent* workstation* station arbeitsplatz*")
GROUP = Words("group* *gruppe pool")
REMARK = Words("comment* remark* note notes memo bemerkung* kommentar* notiz* remarque* observa*")
CODE = Words("id no nr num number nummer numero # code pos index idx n unnamed")
IDENTIFIER = Words("geoid ptid nodeid zoneid areaid periodid runno")
DURATION = Words(
    "duration* *dauer duree* duracion durata duracao *duur varighed varighet varaktighet kesto trvani "
    "length runtime *zeit time times temps tps tiempo tempo *tijd *tid *aika czas doba processing slots "
    "длительность время"
)
QUANTITY = Words(
    "quantity quantities qty count copies repeat repeats repetitions runs batches pcs pieces units how_many number_of "
    "no_of #_of anzahl menge stuck stuckzahl stk quantite qte nombre_de cantidad quantita quantidade qtd aantal antal "
    "antall maara kpl ilosc liczba pocet количество"
)
# These count whole runs, whatever the duration is called.
RUNS = Words("copies repeat repeats repetitions runs batches loads chargen")
# These may also head an order's number or its size.
PERHAPS_QUANTITY = Words("amount number num n x times lots")
POWER = Words(
    "power rate rates rating load draw consumption wattage energy *leistung *verbrauch puissance consommation potencia "
    "consumo potenza *vermogen verbruik *effekt teho moc prikon vykon мощность kw kwh mw mwh watt watts kilowatt*"
)
DEADLINE = Words(
    "deadline* due latest finish_by finish_before needed_by required_by done_by complete_by ready_by "
    "no_later_than not_later_than not_after lieferdatum spatest* fertig_bis "
    "need_by deliver_by ship_by ship_date shipping_date ships leaves dispatch delivery "
    "*termin *frist fallig* echeance limite "
    "vencimiento plazo entrega scadenza consegna prazo срок"
)
RELEASE = Words(
    "release* earliest ready not_before no_earlier nicht_vor not_*_before not_available_until nicht_*_vor start_after "
    "arrival arrives arriving available freigabe* fruhest* ankunft eingang verfugbar* disponible arrivee llegada "
    "material_eta eta_material material_date material_in materialeingang wareneingang"
)
# These may be a constraint, or the times of some earlier plan.
PLANNED = Words("start* beginn debut inicio finish_time end_time end_date eta")
LATENESS = Words("late lateness tardiness delay penalty penalties verspat* verzug* *strafe ponale retard penalite*")
PAUSABLE = Words(
    "*pausable pauseable pause pauses paused interrupt interrupted interruption* *interruptible *interruptable "
    "*preemptive *preemptible preempt* pre_empt* *splittable *unterbrechbar unterbrechung unterbrechen unterbrochen "
    "interrumpible pausier*"
)
FAMILY = Words("family families *familie famille familia famiglia rustgruppe setup_group set_up_group")
STATUS = Words("status state active enabled in_service done cancel* aktiv zustand statut etat estado stato")
WARM_UP = Words("warm_up warmup warming heat_up heatup preheat* pre_heat* start_up startup aufheiz* anlauf* prechauff*")
STAFFED = Words("*staffed staffing *attended *manned operator* *supervised *besetzt besetzt* *bemannt* bedien*")
OPEN = Words(
    "hours open opening shift shifts *available availab* working_time* calendar *schicht schicht* *verfugbar "
    "verfugbar* *zeiten *zeit horaire* horario*"
)
CLOSED = Words(
    "closed closing closure* off break breaks lunch shutdown geschlossen schliess* sperr* ruhe* pause pausen* quiet "
    "idle maintenance downtime down wartung* stillstand* mittagspause *frei *freie ferme* cerrado cierre chius* "
    "gesloten"
)
CALENDAR = Words(
    "days day weekday* workday* day_type day_of_week dow season* month* *tagen *tag saison* monat* jours "
    # Not every word that ends in "tage" is German, as "percentage" and "voltage" show.
    "tage *ktage *chentage *dtage *ertage *chttage *ftage ?*etage ???*stage sonntage "
    "temporada"
)
MONTHS = Words("month* monat* season* saison* temporada")
TIME_OF_DAY = Words("time times time_of_day at clock *zeit zeiten um heure hora ora tijd")
WHOLE_DAY = Words("all_day whole_day full_day ganztag* ganzer_tag")
# Order systems write the last day that they know.
NEVER = Words("never open nie offen further_notice auf_weiteres 9999 2999")
BUT = Words("but except* ausser ohne sauf")
MADE_ON = Words(
    "export* creat* generat* updat* download* print* publi* issued valid entered reported modified erstellt erfasst "
    "gemeldet geandert stand gultig emision"
)
CHANGEOVER = Words(
    "changeover* change_over* setup* set_up* tool_change* mould_change* mold_change* die_change* rust* umrust* wechsel*"
)
PLAN = Words("plan plans schedule *plan planning")
YES = Words("yes y true x 1 ja j wahr oui o vrai si s sim tak ano kylla да")
NO = Words("no n false 0 nein falsch non faux nao nie ne nej nei nee ei нет")
NONE = Words("none keine aucun")
SETUP = Words("setup set_up changeover* rust* umrust*")
PRECEDENCE = Words("predecessor* successor* depends dependenc* precedence after vorganger nachfolger")
NEEDS = Words("need needs needed require* benotig* braucht *bedarf besoin* necesita* richiede nodig")
CREW = Words(
    "resource* ressource* recurso* risors? crew crews staff labour labor people persons personnel *personal operator* "
    "worker* mitarbeiter bediener team hilfsmittel"
)
TOOL = Words(
    "tool tools tooling mould moulds mold molds molde die dies *werkzeug* fixture* jig vorrichtung* moule outil* "
    "stampo matrijs"
)
SPEED = Words("speed throughput geschwindigkeit vitesse velocidad")
IDLE = Words("idle idling no_load standby stand_by hold holding leerlauf* warmhalt* veille")
DOWNTIME = Words("unavailab* downtime* down_time maintenance breakdown* outage* holiday* wartung* stillstand* ausfall*")
UNIT = Words("unit units uom einheit unite unidad unita eenheid enhed enhet jednostka jednotka")
CURRENCY = Words("currency wahrung devise monnaie moneda valuta waluta mena")

PRICE = Words(
    "*price prices *preis preise prix precio* prezz? preco* *prijs *prijzen *pris priser *hinta cena ceny цена "
    "tarif* cost costs kosten rate rates lmp lbmp rrp spot pun day_ahead value"
)
FEE = Words("fee fees levy levies grid network surcharge* netz* *entgelt* abgabe* umlage*")
PER_ENERGY = Words("/_kwh /_mwh per_kwh per_mwh")
NOT_PRICE = Words(
    "id no nr index # unnamed version voltage *demand *volume volumen volumes load consumption usage generation "
    "production temp temperature temperatur *verbrauch menge last quantity qty weekday week year month day rank "
    "sequence position slot resolution kw kwh mw mwh % percent* flag"
)
SERIES = Words("series zone area node contract type group version scenario market product sequence")
TIME = Words(
    "*date dates *datum *time times timestamp* datetime* day hour hours mtu period periods interval slot from start* "
    "begin* unix epoch ts utc gmt tag *zeit zeitstempel zeitpunkt stunde von jour heure heures horodate fecha hora "
    "data ora dia *tijd uur *tid timme dato aika tunti czas godzina hodina he дата время час"
)
HOUR = Words("hour hours hr h he stunde heure heures hora ora uur time timme tunti godzina godz hodina час")
PERIOD = Words("period periods periode periodo interval slot quarter viertelstunde")
START = Words(
    "start* begin* from since von ab seit debut depuis desde inicio inizio van fra fran od "
    "hora_inicial fecha_inicial data_inicial"
)
UNTIL = Words(
    "end ends ending ended endtime enddate enddatum endzeit* to till until he bis ende fin hasta fine tot til slut do"
)
# Where no time is meant, a finish is that of a surface.
END = UNTIL | Words("finish finishes hora_final fecha_final data_final ora_finale")
# These begin one table's spans and end another's: a crew goes off as its shift ends, a machine as its downtime begins.
ON = Words("on in up ein an kommt kommen")
OFF = Words("off out down aus geht gehen")
# The Australian market stamps an interval with its end.
SETTLEMENT = Words("settlementdate settlement_date")
ZONE = Words("timezone time_zone tz zeitzone fuseau times_in times_are")
CLOCK_CHANGE = Words("dst dstflag repeated repeat_hour daylight* summer_time sommerzeit fold")
MINUTE = Words("minute minutes minuto minuut minut")
QUARTER = Words("quarter interval viertelstunde cuarto kwartier")
YEAR = Words("year jahr annee ano anno jaar ar rok")
MONTH = Words("month monat mois mes mese maand maned manad miesiac")
DAY = Words("day tag jour dia giorno dag dzien")

TOTAL = Words(
    "total totals grand_total subtotal sub_total sum summe gesamt gesamtsumme zwischensumme insgesamt somme totale "
    "sous_total subtotale subtotaal teilergebnis gesamtergebnis ergebnis delsumma mezisoucet soucet valisumma "
    "totaal totalt summa suma razem celkem i_alt yhteensa итого всего"
)
AVERAGE = Words(
    "average averages avg mean median durchschnitt mittelwert moyenne media promedio gemiddeld* gennemsnit medel* "
    "keskiarvo srednia prumer среднее"
)
EXTREME = Words("min max minimum maximum count anzahl")
STATISTIC = Words(
    "average avg mean median min max minimum maximum peak off_peak offpeak base baseload peakload durchschnitt mittel* "
    "moyenne media promedio gemiddeld*"
)
ANY_HEADER = (NAME, JOB, MACHINE, CODE, DURATION, QUANTITY, POWER, PRICE, TIME, UNTIL, UNIT, DEADLINE, RELEASE, FAMILY)


def is_blank(cell: str) -> bool:
    """Whether it is what some exports write for an empty cell."""
    return cell.lower() in ("0", "0.0", "0,0", "false", "falsch", "faux", "falso")


def is_yes(cell: str) -> bool:
    return YES.are(cell) or cell in ("✓", "✔")


def is_yes_or_no(cell: str) -> bool:
    return is_yes(cell) or NO.are(cell) or cell == "-"
