"""Fields and columns of the rigs that measure a friction factor."""

from labreport._language.text import Label
from labreport._model.declarations import Field


def head(tap: int) -> Field:
    return Field(
        f"h{tap}",
        Label(f"{'Az' if tap in (1, 5) else 'A'} {tap}. manométerág kitérése", f"Head at tap {tap}"),
        f"h_{tap}",
        "mm",
        hu=f"(manometer)?(magassag|kiteres|szint)h?{tap}|{tap}(manometer)?ag",
        en=f"(manometer)?(head|height|level|tap|reading)h?{tap}"
        + {1: "|upstreamhead", 2: "|downstreamhead"}.get(tap, ""),
        sign="any",
        usual=(-10_000, 20_000),
    )


FLOW = Field(
    "q",
    Label("Térfogatáram", "Flow rate"),
    "q",
    "cm³/s",
    hu="(viz)?(terfogataram|hozam)a?|vizaram|rotameter",
    en="(volume(tric)?|water)?flow(rate)?|discharge",
    symbols="Q V̇ q_v Q_v ?V",
    sign="any",
    usual=(-1e6, 1e6),
)
HEAD_LOSS = Field(
    "dh12",
    Label("Veszteségmagasság", "Head loss"),
    "Δh_{1–2}",
    "mm",
    hu="(magassag|szint)kulonbseg|(manometer)?kiteres",
    en="(head|height|level)(difference|drop)|(manometer)?deflection|manometerreading|frictionhead(loss)?",
    symbols="Δh h1-h2 h_f h_L ΔH ΔH_S",
    sign="any",
    answer_if=("h1 h2",),
    on_blank=False,
)
PRESSURE_DROP = Field(
    "dp12",
    Label("Nyomásesés", "Pressure drop"),
    "Δp_{1–2}",
    "Pa",
    hu="nyomas(kulonbseg|veszteseg)",
    en="pressure(difference|loss)|differentialpressure|headloss",
    symbols="Δp Δp_S p1-p2",
    sign="any",
    answer_if=("h1 h2", "dh12"),
    on_blank=False,
)
EXCLUDE = Field(
    "exclude",
    Label("Az illesztésből kihagyott sorok", "Rows left out of the fit"),
    type="text",
    hu="kihagyottsorok|kizartsorok",
    en="excluded?(rows|runs)?",
)
HEAD_RESOLUTION = Field(
    "resolution",
    Label("A manométer leolvasási felbontása", "Manometer resolution"),
    "",
    "mm",
    hu="(leolvasasi)?(felbontas|pontossag)",
    en="(reading)?resolution",
    sign="not negative",
    usual=(0, 20),
)
ASSIGNED_ROW = Field(
    "row",
    Label("Kiértékelt sor", "Assigned row"),
    type="whole",
    hu="(kiertekelt|kijelolt|kiertekelendo|sajat)(meresi)?sor(sorszama|szama)?",
    en="(assigned|evaluated|worked|my|own)(row|run)(number)?",
)
