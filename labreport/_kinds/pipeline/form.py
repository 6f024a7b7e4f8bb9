"""The pipeline sheet."""

from dataclasses import replace

from labreport._engine import common_fields as common
from labreport._kinds._shared import catalogue
from labreport._language.text import Label, say
from labreport._model.declarations import Choice, Field, Form, Section, Table

_IN_HU, _OUT_HU = "(belep(es|o|esi)|bemenet(i)?|kezdo(pont)?)", "(kilep(es|o|esi)|kimenet(i)?|kifolyas(i)?|vegpont)"
_ENTRY_HU, _ENTRY_EN = "(belepes|beomles|beomlo(nyilas)?)", "(entrance|entry|inlet)"
_TANK = Choice("tank", Label("tartály", "tank"), "reservoir|vessel|(nyitott|zart)tartaly")

ELEMENT_TYPES = (
    Choice(
        "pipe",
        Label("cső", "pipe"),
        r"(egyenes|szivo|nyomo|olaj|viz|[bcd])?(cso(szakasz|vezetek)?|vezetek)(\d+|[bc])?|\d+cso(szakasz)?|(leg|viz)?csatorna"
        r"|(straight|suction|delivery|discharge)?pipe(\d+|[bc])?|tube|duct|channel|annulus",
    ),
    Choice("fitting", Label("szerelvény", "fitting"), "(cso)?idom|helyi(veszteseg|ellenallas)|minorloss"),
    Choice(
        "expansion",
        Label("hirtelen bővülés", "expansion"),
        "bovules|bordacarnot(idom)?|bc(idom)?|suddenexpansion|(sudden|abrupt)?enlargement|hirtelenkeresztmetszetnovekedes",
    ),
    Choice("contraction", Label("hirtelen szűkülés", "contraction"), "szukules|kontrakcio|suddencontraction"),
    Choice("diffuser", Label("diffúzor", "diffuser")),
    Choice("nozzle", Label("konfúzor", "nozzle"), "(vesztesegmentes|lossfree|ideal)?(konfuzor|fuvoka|nozzle|confuser)"),
    Choice(
        "entrance",
        Label("belépés (éles)", "entrance"),
        f"(eles(szelu)?)?(cso)?{_ENTRY_HU}|belepesiveszteseg|(sharp(edged)?|square(edged)?|pipe)?{_ENTRY_EN}(sharp|loss)?",
    ),
    Choice(
        "rounded-entrance",
        Label("lekerekített belépés", "rounded entrance"),
        f"(jol)?lekerekitett{_ENTRY_HU}|{_ENTRY_HU}lekerekitett|((well)?rounded|bellmouth){_ENTRY_EN}|{_ENTRY_EN}rounded|bellmouth",
    ),
    Choice(
        "projecting-entrance",
        Label("benyúló belépés", "projecting entrance"),
        f"(benyulo|borda(fele)?){_ENTRY_HU}|(reentrant|(inward)?projecting|protruding|borda){_ENTRY_EN}",
    ),
    Choice(
        "exit",
        Label("kilépés", "exit"),
        "(kiomles|kifolyas|kilepes)(tartalyba)?|(discharge|exit)(into|to)(tank|reservoir)|kilepesiveszteseg|(pipe|submerged)?(exit|outlet)(loss)?",
    ),
    Choice("pump", Label("szivattyú", "pump"), r"(szivattyu|pump)\d|ventilator|fan"),
)


def _size(key: str, hu: str, en: str, symbol: str, names_hu: str = "", names_en: str = "") -> Field:
    return Field(key, Label(hu, en), symbol, "mm", hu=names_hu, en=names_en, usual=(0.2, 10_000))


def _own(key: str, symbol: str, unit: str = "") -> Field:
    """An intermediate answer. It has no bare symbol, since a column headed λ holds the problem's data."""
    return Field(f"own_{key}", Label(f"saját {symbol}", f"own {symbol}"), unit=unit, sign="any", answer=True)


_EFFICIENCY = Field(
    "eta",
    Label("Hatásfok", "Efficiency"),
    "η",
    "%",
    hu="(diffuzor|szivattyu)hatasfoka?",
    en="(pump|diffuser)efficiency",
    sign="not negative",
    usual=(5, 100),
)
_HEAD = Field(
    "head",
    Label("Szállítómagasság", "Head"),
    "H",
    "m",
    hu="(szivattyu)?(szallito|emelo)magassaga?",
    en="pumphead",
    symbols="H_sz H_p",
    sign="not negative",
    usual=(0, 2000),
)

PUMP_CURVE = Table(
    "pump_curve",
    say("The pump's curve (optional)"),
    (
        Field(
            "pump_q",
            Label("Szállított térfogatáram", "Delivery"),
            "Q",
            "m³/h",
            hu="terfogataram|hozam",
            en="(pump)?flow(rate)?|discharge|capacity",
            symbols="q q_V V̇",
            sign="not negative",
        ),
        replace(_HEAD, key="pump_head"),
        replace(_EFFICIENCY, key="pump_eta"),
    ),
    needs=("pump_q", "pump_head"),
    blank_rows=5,
    optional=True,
)

ELEMENTS = Table(
    "elements",
    say("The elements in the order of flow"),
    (
        Field(
            "element",
            Label("Elem", "Element"),
            type="choice",
            hu="(elem)?tipusa?",
            en="(element)?type|component",
            choices=ELEMENT_TYPES + catalogue.FITTING_CHOICES,
            takes_own_names=True,
        ),
        replace(catalogue.MATERIAL, key="wall"),
        Field(
            "L",
            Label("Hossz", "Length"),
            "L",
            "m",
            hu="(cso)?hossz(usag)?",
            en="pipelength",
            sign="not negative",
            usual=(0, 100_000),
            may_ask=True,
        ),
        replace(
            _size("d", "Átmérő", "Diameter", "d", names_hu="(belso|cso)atmero", names_en="(inner|inside|pipe)diameter"),
            may_ask=True,
        ),
        replace(_size("a", "Szélesség", "Width", "a"), is_rare=True),
        replace(_size("b", "Magasság", "Height", "b"), is_rare=True),
        replace(
            _size("d_core", "A belső cső külső átmérője", "Core diameter", "d_i", names_hu="magatmero"), is_rare=True
        ),
        Field(
            "area",
            Label("Keresztmetszet", "Area"),
            "A",
            "m²",
            en="crosssection(alarea)?",
            usual=(1e-8, 100),
            is_rare=True,
        ),
        replace(common.ROUGHNESS, may_ask=True),
        Field("f", Label("Csősúrlódási tényező", "Friction factor"), "λ", symbols="f", usual=(0.004, 2), is_rare=True),
        replace(catalogue.LOSS_COEFFICIENT, may_ask=True),
        replace(catalogue.EQUIVALENT_LENGTH, may_ask=True, is_rare=True),
        _EFFICIENCY,
        replace(_HEAD, may_ask=True),
        Field(
            "z_end",
            Label("A végpont magassága", "End height"),
            "z",
            "m",
            hu="(veg(e|pont)?|geodetikus)(magassaga?|szint(je)?)|szint",
            en="(end)?elevation|endlevel|heightatend",
            symbols="z_end z_vég",
            is_rare=True,
            sign="any",
        ),
        catalogue.COUNT,
        Field(
            "name",
            Label("Megnevezés", "Fitting name"),
            type="text",
            hu="nev|szerelveny(neve)?",
            en="name|fitting",
            on_blank=False,
        ),
        _own("v", "v", "m/s"),
        _own("Re", "Re"),
        _own("f", "λ"),
        _own("loss", "Δp′", "Pa"),
    ),
    needs=("element", "d|a b|area|L|zeta"),
    strict=True,
    has_legend=True,
)

FORM = Form(
    say("Hydraulic calculation of a pipeline"),
    say(
        "Type ? for the unknown; for the losses alone, leave the two ends empty. A row's size is the element's outlet "
        "size; if empty, "
        "the one before holds. The “own” columns are optional: they are for your intermediate results."
    ),
    (
        Section(
            say("The fluid (for water, its temperature is enough)"),
            (
                common.DENSITY,
                common.KINEMATIC_VISCOSITY,
                common.DYNAMIC_VISCOSITY,
                common.TEMPERATURE,
                replace(common.GRAVITY, prefilled=9.81),
                Field(
                    "p_ambient",
                    Label("Légköri nyomás", "Atmospheric pressure"),
                    "p_0",
                    "Pa",
                    hu="(kornyezeti|barometrikus|kulso)nyomas",
                    en="(ambient|barometric)pressure",
                    symbols="p_atm",
                    usual=(50_000, 110_000),
                    on_blank=False,
                ),
                Field(
                    "p_vapour",
                    Label("Gőznyomás (abszolút)", "Vapour pressure (absolute)"),
                    Label("p_g", "p_v"),
                    "Pa",
                    hu="(telitett|telitesi)?goznyomas",
                    en="vapou?rpressure",
                    sign="not negative",
                    on_blank=False,
                ),
            ),
        ),
        Section(
            say("The flow (one of the three) and the two ends"),
            (
                Field(
                    "q",
                    Label("Térfogatáram", "Flow"),
                    "q_V",
                    "m³/h",
                    hu="hozam",
                    en="(volume(tric)?)?flow(rate)?|discharge",
                    symbols="q Q V̇",
                    may_ask=True,
                ),
                Field(
                    "v",
                    Label("Belépő sebesség", "Inlet velocity"),
                    Label("v_be", "v_in"),
                    "m/s",
                    hu=f"({_IN_HU}|aramlasi|atlag)?sebesseg|sebessegelsoelemben",
                    en="(inlet|mean|flow)?velocity|velocityinfirstelement",
                    symbols="v v_1",
                    may_ask=True,
                    usual=(1e-4, 120),
                ),
                Field(
                    "v_outlet",
                    Label("Kilépő sebesség", "Outlet velocity"),
                    Label("v_ki", "v_out"),
                    "m/s",
                    hu=_OUT_HU + "sebesseg",
                    en="(exit|jet)velocity",
                    usual=(1e-4, 120),
                ),
                Field(
                    "inlet",
                    Label("Belépés", "Inlet"),
                    type="choice",
                    hu=_IN_HU + "(tipusa)?",
                    en="inlettype",
                    choices=(_TANK, ELEMENT_TYPES[0]),
                ),
                Field(
                    "d_inlet",
                    Label("Belépő átmérő", "Inlet diameter"),
                    Label("d_be", "d_in"),
                    "mm",
                    hu=_IN_HU + "atmero(je)?",
                    symbols="d1",
                    usual=(0.2, 10_000),
                ),
                Field(
                    "area_inlet",
                    Label("Belépő keresztmetszet", "Inlet area"),
                    Label("A_be", "A_in"),
                    "m²",
                    hu=_IN_HU + "keresztmetszete?",
                    en="inletcrosssection(alarea)?",
                    symbols="A1",
                    usual=(1e-8, 100),
                ),
                Field(
                    "p_inlet",
                    Label("Belépő túlnyomás", "Inlet overpressure"),
                    Label("p_be", "p_in"),
                    "Pa",
                    hu=_IN_HU + "?tulnyomasa?(belepesnel)?|" + _IN_HU + "nyomasa?",
                    en="inlet(gauge)?pressure|overpressure",
                    symbols="p1 p1-p0",
                    sign="any",
                    may_ask=True,
                ),
                Field(
                    "z_inlet",
                    Label("Belépő magasság", "Inlet height"),
                    Label("z_be", "z_in"),
                    "m",
                    hu=_IN_HU + "(magassaga?|szint(je)?)",
                    en="inlet(elevation|level)",
                    symbols="z1",
                    sign="any",
                    may_ask=True,
                ),
                Field(
                    "outlet",
                    Label("Kilépés", "Outlet"),
                    type="choice",
                    hu=_OUT_HU + "(tipusa)?",
                    en="outlettype",
                    choices=(
                        Choice("jet", Label("szabad sugár", "jet"), "sugar|szabad(ba|kifolyas)?|freejet|atmosphere"),
                        _TANK,
                        ELEMENT_TYPES[0],
                    ),
                ),
                Field(
                    "p_outlet",
                    Label("Kilépő túlnyomás", "Outlet overpressure"),
                    Label("p_ki", "p_out"),
                    "Pa",
                    hu=_OUT_HU + "(tul)?nyomasa?",
                    en="outlet(gauge)?pressure",
                    symbols="p2 p2-p0",
                    sign="any",
                    prefilled=0,
                    may_ask=True,
                ),
                Field(
                    "z_outlet",
                    Label("Kilépő magasság", "Outlet height"),
                    Label("z_ki", "z_out"),
                    "m",
                    hu=_OUT_HU + "(magassaga?|szint(je)?)",
                    en="outlet(elevation|level)",
                    symbols="z2",
                    sign="any",
                    may_ask=True,
                ),
            ),
        ),
        common.COVER._replace(aside=True),
        Section(
            say("A U-tube at the inlet (optional)"),
            (
                common.MANOMETER_DENSITY,
                Field(
                    "manometer",
                    Label("A manométer kitérése", "Manometer deflection"),
                    "Δh",
                    "mm",
                    hu="(ucso(ves)?)?(manometer)?kiterese?",
                    en="(utube)?(manometer)?(deflection|reading)",
                    sign="any",
                    may_ask=True,
                ),
            ),
            aside=True,
        ),
        Section(
            say("Your result (with its unit)"),
            (
                Field(
                    "answer",
                    Label("Végeredmény", "Answer"),
                    type="text",
                    hu="(sajat)?(eredmeny|valasz|megoldas)",
                    en="(my|your|final)?(answer|result)|solution",
                    answer=True,
                ),
            ),
            aside=True,
        ),
    ),
    (ELEMENTS, PUMP_CURVE),
    signature=("inlet", "outlet", "p_inlet", "z_inlet", "q", "v"),
    is_problem=True,
)
