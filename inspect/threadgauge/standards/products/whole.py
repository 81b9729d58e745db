"""A thread together with the rest of its product."""

from collections.abc import Callable
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.characteristics import USUAL_ANSWERS
from threadgauge.standards.family import either, noted
from threadgauge.standards.model import Basis, Characteristic, Kind, Stage, Thread
from threadgauge.standards.names import Name
from threadgauge.standards.products import inch_fasteners, metric_fasteners, tap_shanks
from threadgauge.standards.products.catalogue import Features, Item
from threadgauge.standards.tables import find, plain
from threadgauge.units import Unit

_FORMS: dict[str, Callable[[Item], Features]] = {
    "hex": metric_fasteners.hexagon_bolt,
    "nut": metric_fasteners.hexagon_nut,
    "cap": metric_fasteners.socket_screw,
    "button": metric_fasteners.socket_screw,
    "countersunk": metric_fasteners.socket_screw,
    "hex_cap": inch_fasteners.hex_cap_screw,
    "tap": tap_shanks.tap,
}
_LEAST_MARKED = Decimal(5)  # mm


def _require_its_thread(item: Item, thread: Thread) -> None:
    product = item.product
    inch = product.form == "hex_cap"
    fits = thread.standard.startswith("ISO 5864" if inch else "ISO 965") and thread.profile.starts == 1
    if not fits and thread.kind is not Kind.TAP:
        raise DesignationError(
            f"{product.standard} has {'Unified' if inch else 'ISO metric'} threads of one start, and "
            f"{thread.designation} is none. To judge the thread alone, leave the standard out."
        )
    if not item.size.startswith("M") or not product.pitches:
        return
    coarse = find("iso261_pitches", diameter=item.diameter, series="coarse")
    pitches = [coarse["pitch"]] if coarse else []
    if product.pitches == "fine":
        if thread.kind is Kind.TAP and plain(item.pitch) not in pitches:
            return
        pitches = metric_fasteners.fine_pitches(item.diameter)
    if plain(item.pitch) not in pitches:
        has = f"only with a pitch of {either(pitches)} mm" if pitches else f"with no {product.pitches} pitch"
        raise DesignationError(
            f"{product.standard} has {item.size} {has}, and the text says {plain(item.pitch)}. "
            "Correct the one or the other, or leave the standard out to judge the thread alone."
        )


def completed(thread: Thread, item: Item, property_class: str) -> Thread:
    """The thread with its product's characteristics. A size that the product does not have is refused."""
    _require_its_thread(item, thread)
    features = _FORMS[item.product.form](item)
    own, notes = features.characteristics, list(features.notes)
    if doubted := [each.name.label for each in own if each.limit.basis is Basis.UNCONFIRMED]:
        notes.append(f"The limits of {either(doubted, 'and')} are unconfirmed.")
    if thread.stage is Stage.AFTER and own:
        notes.append("The sizes other than the thread's are those before coating.")
    if thread.kind is not Kind.TAP and (thread.unit is Unit.INCH or item.diameter >= _LEAST_MARKED):
        expected = f"{property_class or 'the property class'} and the maker's mark"
        own += (Characteristic(Name.MARKING, answers=USUAL_ANSWERS, usual=True, expected=expected),)
    return noted(replace(thread, characteristics=own), *notes)
