"""The friction factor as a printed line, for the kinds that take it from theory."""

from labreport._language.text import Text, say
from labreport._model.expressions import Expr, Quantity, lg, sqrt
from labreport._physics.friction import Law

LAW_LABELS: dict[Law, Text] = {
    "laminar": say("Friction factor in laminar flow"),
    "blasius": say("Friction factor by Blasius"),
    "colebrook": say("Friction factor by Colebrook (with the iterated value on the right)"),
}
EXACT_LAMINAR = say("Friction factor in laminar flow, with the exact constant of this section")


def friction_formula(law: Law, reynolds: Quantity, solved: Quantity, roughness: Expr | None, diameter: Expr) -> Expr:
    """Colebrook's equation is implicit, so its root `solved` is put in on the right, where a reader can check it."""
    if law == "laminar":
        return 64 / reynolds
    if law == "blasius":
        return 0.316 / reynolds**0.25
    smooth = 2.51 / (reynolds * sqrt(solved))
    return (2 * lg(smooth + roughness / (3.7 * diameter) if roughness else smooth)) ** -2
