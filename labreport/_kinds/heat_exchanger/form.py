"""The heat-exchanger sheet."""

from dataclasses import replace

from labreport._engine import common_fields as common
from labreport._kinds._shared import catalogue
from labreport._language.text import Label, joined, say
from labreport._model.declarations import Choice, Field, Form, Section, Table, given_once, per_run

STREAMS = {"hot": Label("meleg", "hot"), "cold": Label("hideg", "cold")}
_OUTER, _INNER = "(outer|outside|external)", "(inner|inside|internal)"
_JACKET_HU, _JACKET_EN, _TUBE_EN = (
    "(kopeny(cso)?|kulsocso)",
    "(jacket|shell|outer(tube|pipe))",
    "((inner)?tube|innerpipe)",
)


def _diameter(
    key: str, hu: str, en: str, symbol: str, part: tuple[str, str], side: tuple[str, str], handouts: str, size: float
) -> Field:
    """The handout's symbols dk and db are swapped; they count as it uses them, and a description wins."""
    return Field(
        key,
        Label(hu, en),
        symbol,
        "m",
        hu=f"{part[0]}{side[0]}atmero(je)?",
        en=f"{part[1]}({side[1]}diameter|{side[1][1]}d)|{side[1]}diameter{part[1]}",
        symbols=handouts,
        usual=(0.003, 1),
        prefilled=size,
    )


GEOMETRY = (
    _diameter(
        "D_outer",
        "A köpeny külső átmérője",
        "Jacket outer diameter",
        "D_o",
        (_JACKET_HU, _JACKET_EN),
        ("kulso", _OUTER),
        "Dk",
        0.05,
    ),
    _diameter(
        "D",
        "A köpeny belső átmérője",
        "Jacket inner diameter",
        "D_i",
        (_JACKET_HU, _JACKET_EN),
        ("belso", _INNER),
        "Db",
        0.046,
    ),
    _diameter(
        "d",
        "A belső cső belső átmérője",
        "Tube inner diameter",
        "d_i",
        ("(belso)?cso", _TUBE_EN),
        ("belso", _INNER),
        "dk",
        0.026,
    ),
    _diameter(
        "d_outer",
        "A belső cső külső átmérője",
        "Tube outer diameter",
        "d_o",
        ("(belso)?cso", _TUBE_EN),
        ("kulso", _OUTER),
        "db",
        0.03,
    ),
    Field(
        "L",
        Label("A hőcserélő hossza", "Exchanger length"),
        "L",
        "m",
        hu="hossz",
        en="(heat)?(exchanger)?length(heat)?(exchanger)?",
        usual=(0.1, 100),
        prefilled=4,
    ),
)
SETTINGS = (
    Field(
        "hot_side",
        Label("A meleg víz helye", "Hot water side"),
        type="choice",
        hu="meleg(viz|aram)?(helye|oldala?)|melegviz",
        en="hot(water|stream)?(side|in|flowsin)",
        choices=(
            Choice("tube", Label("belső cső", "tube"), "(belso)?cso(ben)?|(inner)?(tube|pipe)"),
            Choice("jacket", Label("köpeny", "jacket"), "kopeny(ben|ter)|shell|annulus"),
        ),
    ),
    Field(
        "arrangement",
        Label("Kapcsolás", "Flow arrangement"),
        type="choice",
        hu="aramlas(iranya|modja)|elrendezes|irany",
        en="arrangement|(flow)?(configuration|direction|mode)|flowtype",
        choices=(
            Choice(
                "counter",
                Label("ellenáram", "counterflow"),
                "ellenaramu|counter(current)?(flow)?",
                "ellenaram|counter(flow|current)",
            ),
            Choice(
                "parallel",
                Label("egyenáram", "parallel flow"),
                "egyenaramu|parallel|con?current(flow)?|coflow",
                "egyenaram|parallelflow|con?current|coflow|parallel(and|or)",
            ),
        ),
    ),
    replace(
        common.ROUGHNESS, label=Label("A hőcserélő falának érdessége", "Roughness of the exchanger"), on_blank=False
    ),
    Field(
        "row", Label("Kiértékelt állapot", "Assigned state"), type="whole", hu="kijeloltallapot", en="evaluatedstate"
    ),
    *(common.RESOLUTIONS[key] for key in ("t", "V", "time", "q")),
)
TASK = (
    Field(
        "task_l",
        Label("A csőszakasz hossza", "Pipe length"),
        "",
        "m",
        hu="csovezetekhossza|csohossz",
        en="pipelinelength|lengthpipe(line)?",
        usual=(0.1, 100_000),
    ),
    Field(
        "task_d",
        Label("A csővezeték átmérője", "Pipe diameter"),
        "",
        "mm",
        hu="csovezetekbelsoatmeroje|csoatmero",
        en="pipelinediameter|diameterpipe(line)?",
        usual=(3, 5000),
    ),
    replace(
        catalogue.MATERIAL, key="task_material", label=Label("A csővezeték anyaga", "Pipe material"), en="material"
    ),
    Field(
        "task_k",
        Label("A csővezeték érdessége", "Pipe roughness"),
        "",
        "mm",
        sign="not negative",
        usual=(0, 10),
        on_blank=False,
    ),
    Field(
        "task_q",
        Label("Térfogatáram a csővezetékben", "Flow in the pipe"),
        "",
        "m³/h",
        hu="csovezetekterfogatarama",
        en="pipeflow(rate)?",
    ),
    Field(
        "task_t",
        Label("A víz hőmérséklete a csővezetékben", "Water temperature in the pipe"),
        "",
        "°C",
        sign="any",
        usual=(1, 95),
    ),
)


def _stream_columns(number: int) -> tuple[Field, ...]:
    hu, en = STREAMS["hot" if number == 1 else "cold"].lines()
    own_hu, own_en = f"({hu}(viz|aram|oldal|kozeg)?)?", f"(({en}|{en[0]})(water|stream|side|fluid)?)?"

    def column(key: str, label: Label, symbol: Label | str, unit: str, names: tuple[str, str], symbols: str) -> Field:
        return Field(
            key,
            label,
            symbol,
            unit,
            hu=own_hu + names[0],
            en=own_en + names[1] + own_en,
            symbols=symbols,
            stream=f"{hu}|{en}",
        )

    def temperature(key: str, label: Label, short: Label, names: tuple[str, str]) -> Field:
        symbol = Label(*(f"T_{{{number},{end}}}" for end in short.lines()))
        patterns = (f"t?{names[0]}(homerseklete?)?", f"(t|temp|temperature)?{names[1]}(temp(erature)?)?")
        label = Label(f"{hu.capitalize()} víz, {label.hu}", f"{en.capitalize()} water, {label.en}")
        return replace(
            column(
                f"t{number}_{key}",
                label,
                symbol,
                "°C",
                patterns,
                f"T{en[0]},{short.en} T_{en},{short.en} T{number},{label.hu.split()[-1]}",
            ),
            sign="any",
            usual=(1, 99),
        )

    middle = temperature(
        "mid",
        Label("köztes", "intermediate"),
        Label("köz", "mid"),
        ("(koz|koztes|kozepso)", "(mid|middle|intermediate)"),
    )
    return (
        temperature("in", Label("belépő", "inlet"), Label("be", "in"), ("be(lepo|meno)?", "in(let)?")),
        *([middle] if number == 2 else []),
        temperature("out", Label("kilépő", "outlet"), Label("ki", "out"), ("ki(lepo|meno)?", "out(let)?")),
        replace(
            column(
                f"V{number}",
                Label(f"{hu.capitalize()} víz, térfogat", f"{en.capitalize()} water, volume"),
                f"ΔV_{number}",
                "m³",
                ("terfogata?", "volume"),
                f"ΔV ΔV1 V V{number}",
            ),
            sign="not negative",
            usual=(1e-4, 0.5),
        ),
        replace(
            column(
                f"time{number}",
                Label(f"{hu.capitalize()} víz, mért idő", f"{en.capitalize()} water, time"),
                f"t_{number}",
                "s",
                ("(mert)?ido", "time"),
                f"t Δt Δt{number} τ{number}",
            ),
            usual=(1, 3600),
            goes_with=f"V{number}",
        ),
        replace(
            column(
                f"q{number}",
                Label(f"{hu.capitalize()} víz, térfogatáram", f"{en.capitalize()} water, flow"),
                f"V̇_{number}",
                "m³/h",
                ("terfogatarama?", "flow(rate)?"),
                f"q{number} Q{number} ?q ?Q ?V ?V̇ ?V{number}",
            ),
            en=f"{own_en}flow(rate)?|flow(rate)?{en}",
            sign="any",  # a meter that stands still may show a little below zero
            usual=(-0.05, 100),
            on_blank=False,
        ),
        replace(
            column(
                f"mass_flow{number}",
                Label(f"{hu.capitalize()} víz, tömegáram", f"{en.capitalize()} water, mass flow"),
                f"q_{{m,{number}}}",
                "kg/s",
                ("tomegarama?", "(mass)?flow(rate)?"),
                f"?m{number} ?m_{en} ?m_{en[0]} ?m_dot{number}",
            ),
            en=f"{own_en}(mass)?flow(rate)?|(mass)?flow(rate)?{en}",
            sign="any",
            told_by_unit=True,
            on_blank=False,
        ),
    )


STATE = Field(
    "state", Label("Állapot", "State"), type="text", hu="(allandosult|stacioner)allapot", en="steadystate|trial"
)
LOG = Table(
    "log",
    say("Readings (you may number the steady rows by their state)"),
    (
        Field(
            "clock",
            Label("Idő", "Time"),
            "",
            "min",
            type="clock",
            hu="idopont|elteltido|idobelyeg|datum(es)?ido",
            en="elapsedtime|clock|timestamp|date(and)?time|timeday",
            symbols="t τ",
            sign="any",
        ),
        *_stream_columns(1),
        *_stream_columns(2),
        STATE,
        replace(
            common.RUN,
            key="run",
            type="text",
            en="(run|row|point|reading|measurement|test)(no|number)?|no|nr|number",
            on_blank=False,
        ),
        # While the rig stands still, the column may hold a note; `steady` refuses one anywhere else.
        replace(per_run(next(field for field in SETTINGS if field.key == "arrangement")), takes_own_names=True),
    ),
    needs=("t1_in", "t1_out", "t2_in", "t2_out", "V1 time1|q1|mass_flow1", "V2 time2|q2|mass_flow2"),
    blank_rows=18,
)


def _flow_given_once(number: int) -> Field:
    """One stream is often set once for all the runs. Outside the table, only a label that names the stream will do."""
    hu, en = STREAMS["hot" if number == 1 else "cold"].lines()
    return replace(
        given_once(LOG.by_key[f"q{number}"]),
        hu=f"{hu}(viz|aram|oldal|kozeg)?terfogatarama?",
        en=f"{en}(water|stream|side|fluid)?flow(rate)?",
        symbols=f"?q{number} ?V̇{number}",
        stream="",
    )


def _answer(key: str, hu: str, en: str, symbol: Label | str, unit: str, symbols: str) -> Field:
    return Field(key, Label(hu, en), symbol, unit, symbols=symbols, sign="any", answer=True)


ANSWERS = Table(
    "answers",
    say("Your evaluation: summary table"),
    (
        Field(
            "stream",
            Label("Áram", "Stream"),
            type="choice",
            hu="oldal",
            en="side",
            choices=tuple(
                Choice(key, name, f"({name.hu}|{name.en})(viz|aram|oldal|water|stream|side)?(i[12])?")
                for key, name in STREAMS.items()
            ),
            answer=True,
        ),
        replace(STATE, answer=True),
        _answer("t_in", "Belépő átlag", "Inlet mean", Label("T_{i,be}", "T_{i,in}"), "°C", "T_be T_in"),
        _answer("t_out", "Kilépő átlag", "Outlet mean", Label("T_{i,ki}", "T_{i,out}"), "°C", "T_ki T_out"),
        _answer("t_mid", "Köztes átlag", "Intermediate mean", Label("T_köz", "T_mid"), "°C", ""),
        _answer(
            "t_mean",
            "Átlaghőmérséklet",
            "Mean temperature",
            Label("T_{i,átlag}", "T_{i,mean}"),
            "°C",
            "T_átlag T_átl T_mean T_m",
        ),
        _answer("mu", "Dinamikai viszkozitás", "Dynamic viscosity", "η", "mPa·s", "ηi μ μi"),
        replace(_answer("rho", "Sűrűség", "Density", "ρ", "kg/m³", "ρi"), usual=(900, 1100)),
        _answer("q", "Térfogatáram", "Flow rate", "V̇", "m³/h", "V̇i ?Vi ?V q Q"),
        _answer("area", "Keresztmetszet", "Cross-section", "A", "m²", "Ai"),
        _answer("de", "Egyenértékű átmérő", "Equivalent diameter", "d_e", "m", ""),
        _answer("v", "Sebesség", "Velocity", "v", "m/s", "vi"),
        replace(_answer("Re", "Reynolds-szám", "Reynolds number", "Re", "", "Rei"), usual=(100, 1e7)),
    ),
    needs=("stream", "Re", "v"),
    blank_rows=4,
    optional=True,
    unlabelled="stream",
)
FITTINGS = Table(
    "fittings",
    say("Fittings of the calculation task"),
    (
        Field(
            "name",
            Label("Szerelvény", "Fitting"),
            type="choice",
            hu="szerelvenyek|idom(ok)?|elem",
            en="fittings|element",
            choices=catalogue.FITTING_CHOICES,
        ),
        catalogue.COUNT,
        replace(catalogue.EQUIVALENT_LENGTH, usual=(0, 1000)),
        replace(catalogue.LOSS_COEFFICIENT, on_blank=False),
    ),
    needs=("name", "count|le|zeta"),
    blank_rows=4,
    optional=True,
)

_TASK_ANSWER = Field(
    "own_task_loss",
    Label("A csővezeték nyomásvesztesége", "Pressure loss of the pipeline"),
    "Δp",
    "Pa",
    sign="any",
    answer=True,
)
_COVER_FIELDS = tuple(
    replace(field, label=Label("Tankörvezető", "Instructor")) if field.key == "instructor" else field
    for field in common.COVER.fields
)

FORM = Form(
    say("Flow measurement on a double-pipe heat exchanger"),
    joined([say("Each state needs five steady readings."), common.TOLERANCE_HINT], " "),
    (
        common.COVER._replace(fields=(*_COVER_FIELDS, common.SUMMARY)),
        Section(say("The exchanger"), GEOMETRY),
        Section(say("Calculation task (set by the instructor)"), TASK, aside=True),
        Section(say("Settings (optional)"), (*SETTINGS, _flow_given_once(1), _flow_given_once(2)), aside=True),
        Section(say("Your result of the calculation task"), (_TASK_ANSWER,), aside=True),
    ),
    (LOG, ANSWERS, FITTINGS),
    task=(*(field.key for field in TASK), FITTINGS.key),
)
