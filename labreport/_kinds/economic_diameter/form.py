"""The economic-diameter sheet."""

from dataclasses import replace

from labreport._engine import common_fields as common
from labreport._kinds._shared import catalogue
from labreport._language.text import Label, say
from labreport._model.declarations import Choice, Field, Form, Section, Table

HOURS = {"intermittent": 2300.0, "continuous": 4500.0}
MODES = (
    Choice("intermittent", Label("szakaszos", "intermittent"), "szakaszosuzem"),
    Choice("continuous", Label("folyamatos", "continuous"), "folyamatosuzem"),
)
# The article prints +40 for the first, which would reach 128 %.
EFFICIENCY = {"eta_2": -40.0, "eta_1": 83.0, "eta_0": 5.0}

PRICES = Table(
    "prices",
    say("Price list"),
    (
        Field(
            "size", Label("Méret", "Size"), type="text", hu="megnevezes|nevlegesmeret|dn", en="nominalsize|designation"
        ),
        Field(
            "d",
            Label("Belső átmérő", "Inner diameter"),
            "d_b",
            "mm",
            hu="(cso)?(belso)?atmero(je)?",
            en="(inside|internal)?diameter|bore",
            symbols="d d_i",
            usual=(3, 2000),
        ),
        Field(
            "price",
            Label("Ár", "Price"),
            "",
            "Ft/m",
            hu="(cso|egyseg|meter|folyometer)ara?",
            en="(pipe|unit)(price|cost)|cost|pricepermet(re|er)",
            money=True,
        ),
    ),
    needs=("d", "price"),
)
LOADS = Table(
    "loads",
    say("Load profile (if empty: 100/75/50/25 % for 6/15/35/44 % of the time)"),
    (
        Field(
            "load", Label("Terhelés", "Load"), "", "%", hu="tomegaram|terfogataram", en="(mass)?flow", usual=(5, 100)
        ),
        Field(
            "share",
            Label("Időhányad", "Share of time"),
            "",
            "%",
            hu="ido(arany)?",
            en="time(share)?",
            sign="not negative",
            usual=(0, 100),
        ),
    ),
    needs=("load", "share"),
    blank_rows=4,
    optional=True,
)

FORM = Form(
    say("The economic pipe diameter"),
    say("Give the hours or the mode, and the material or the roughness. Change the currency in the units."),
    (
        Section(
            say("Operation and energy"),
            (
                Field(
                    "energy_price",
                    Label("A villamos energia ára", "Electricity price"),
                    "K_0",
                    "Ft/kWh",
                    hu="(villamos)?(energia|aram)(ara?|dija?|koltsege?)",
                    en="(energy|electricity)(price|cost|tariff)|price(energy|electricity)",
                    money=True,
                    keep_unit=True,
                ),
                Field(
                    "growth",
                    Label("Évi áremelkedés", "Yearly price rise"),
                    "r",
                    "%",
                    hu="(evi|eves|evenkenti)?(energia)?ar(emelkedes|novekedes)e?|(evi|eves)?dragulas",
                    same_units=("%/year",),
                    en="(yearly|annual)?(energy)?price(rise|growth|increase|escalation)",
                    sign="any",
                    usual=(0.1, 25),
                    prefilled=2,
                ),
                Field(
                    "years",
                    Label("Élettartam", "Service life"),
                    "n",
                    "year",
                    hu="(tervezett|vizsgalt)(elettartam|idoszak)",
                    symbols="?Üzemidő",
                    en="(design)?life(time|span)?",
                    keep_unit=True,
                    usual=(1, 80),
                    prefilled=20,
                ),
                Field(
                    "hours",
                    Label("Évi üzemidő", "Operating time"),
                    "τ",
                    "h/year",
                    hu="(evi|eves)?uzem(ido|ora|orak|oraszam)",
                    en="(yearly|annual)?(operating|running)(hours|time)(peryear)?",
                    same_units=("h",),
                    keep_unit=True,
                    usual=(100, 8784),
                ),
                Field(
                    "mode",
                    Label("Üzemmód", "Mode of operation"),
                    type="choice",
                    hu="uzem(mod)?",
                    en="(operating)?mode|(mode)?operation",
                    choices=MODES,
                ),
                replace(common.TEMPERATURE, prefilled=65, usual=(1, 150)),
                replace(catalogue.MATERIAL, label=Label("A cső anyaga", "Pipe material"), en="material"),
                replace(common.ROUGHNESS, unit="μm", usual=(0.5, 5000)),
                Field(
                    "q",
                    Label("Tervezési térfogatáram", "Design flow"),
                    "V̇",
                    "m³/h",
                    type="list",
                    hu="(tervezesi|meretezesi|nevleges)?terfogataram(ok)?",
                    en="(design)?flow(rate)?s?",
                    symbols="q Q V̇_max ?V",
                    usual=(0.005, 5000),
                ),
            ),
        ),
        common.COVER._replace(aside=True),
        Section(
            say("Settings (optional)"),
            (
                Field(
                    "cap",
                    Label("A fajlagos nyomásesés felső határa", "Cap on the pressure gradient"),
                    "",
                    "Pa/m",
                    hu="felsohatar|(legnagyobb|maximalis)fajlagosnyomas(eses|veszteseg)",
                    en="cap|max(imum)?pressure(gradient|drop)",
                    usual=(10, 10_000),
                ),
                Field(
                    "row",
                    Label("A bemutatott térfogatáram sorszáma", "Number of the flow to work in full"),
                    type="whole",
                ),
                *(
                    Field(key, Label(f"Szivattyúhatásfok: {hu}", f"Pump efficiency: {en}"), sign="any")
                    for key, hu, en in (
                        ("eta_2", "négyzetes tag", "square term"),
                        ("eta_1", "lineáris tag", "linear term"),
                        ("eta_0", "állandó tag", "constant term"),
                    )
                ),
            ),
            aside=True,
        ),
    ),
    (PRICES, LOADS),
    is_problem=True,
)
