"""What thread is this? Candidates from a caliper reading over the crests and a pitch gauge."""

from decimal import Decimal

from msgspec import Struct

from threadgauge.errors import InputError, MeasurementError
from threadgauge.standards.family import Size
from threadgauge.standards.fits import pitch_in_words
from threadgauge.standards.model import Kind, Thread
from threadgauge.standards.resolver import FAMILIES, resolve
from threadgauge.standards.tables import places, plain
from threadgauge.standards.threads import acme, mj
from threadgauge.units import MM_PER_INCH, Number, Unit, convert, parse_length, parse_number

MOST = 6
_PITCH_REACH = Decimal("0.09")  # wide enough to show 12 threads per inch beside 13


class Candidate(Struct, frozen=True):
    """A standard size. Its lengths are in mm, so that families can be compared."""

    designation: str  # without a class, which a caliper cannot tell
    standard: str
    major_min: Decimal  # of a bolt in the usual class
    major_max: Decimal
    pitch: Decimal
    angle: Decimal  # the whole angle, in degrees
    matches: bool  # every reading agrees with it
    remarks: tuple[str, ...]  # which readings do not
    tell_apart: str  # from the best candidate; for that one, from the next


class Identification(Struct, frozen=True):
    major: Decimal  # the readings as they were understood, in mm
    pitch: Decimal
    candidates: tuple[Candidate, ...]  # the likeliest first
    notes: tuple[str, ...]


class _Found(Struct, frozen=True):
    name: str
    bolt: Thread
    major: tuple[Decimal, Decimal]
    pitch: Decimal
    remarks: tuple[str, ...]
    cost: Decimal


def _millimetres(value: Decimal | None, unit: Unit) -> Decimal:
    assert value is not None
    return places(convert(value, unit, Unit.MM), 3)


def _compare(size: Size, major: Decimal, pitch: Decimal, angle: Decimal | None) -> _Found:
    """Weigh each miss by what wear, coating and hand tools explain. Among equals the commoner thread wins."""
    bolt = resolve(size.sample) if size.sample else resolve(size.name, kind=Kind.BOLT)
    least = bolt.major_diameter.min or bolt.profile.major
    ends = least, bolt.major_diameter.max or least + bolt.profile.pitch / 8  # a tap may have no maximum
    if taper := bolt.taper:  # a caliper may be put anywhere along it
        small_end = bolt.profile.major - taper.slope * (taper.gauge_plane + bolt.profile.pitch)
        ends = small_end, small_end + taper.slope * (taper.length + 2 * bolt.profile.pitch)
    low, high = (_millimetres(end, bolt.unit) for end in ends)
    own_pitch, own_angle = convert(bolt.profile.pitch, bolt.unit, Unit.MM), 2 * bolt.profile.half_angle
    largest = max(high, _millimetres(bolt.profile.major, bolt.unit))  # coating may fill the allowance
    over = max(major - largest, Decimal(0))
    under = max(low - major, Decimal(0))
    pitch_miss, angle_miss = abs(pitch / own_pitch - 1), abs((angle or own_angle) - own_angle)
    remarks = []
    if over or under:
        miss = plain(places(over or under, 3))
        which_way = "over its nominal size" if over else "under its minimum"
        remarks.append(f"the reading is {miss} mm {which_way}")
    if pitch_miss > Decimal("0.004"):
        remarks.append(f"its pitch is {places(pitch_miss * 100, 1)} % off")
    if angle_miss > 2:
        remarks.append(f"its angle is {plain(own_angle)}°")
    misses = [4 * over / (high - low), 2 * under / (high - low), pitch_miss / Decimal("0.01"), angle_miss / 2]
    cost = sum((miss**2 for miss in misses), Decimal(size.rarity) / 5)
    return _Found(size.name, bolt, (low, high), own_pitch, tuple(remarks), cost)


def _search(major: Decimal, pitch: Decimal, angle: Decimal | None) -> list[_Found]:
    found = []
    for family in FAMILIES:
        for size in family.sizes():
            nominal, own_pitch = (convert(value, family.unit, Unit.MM) for value in (size.major, size.pitch))
            reach = own_pitch / 3 + nominal / 200
            if abs(pitch / own_pitch - 1) <= _PITCH_REACH and -reach / 2 <= nominal - major <= reach * Decimal("1.5"):
                candidate = _compare(size, major, pitch, angle)
                if not (size.sample and candidate.remarks):  # a tap is no look-alike of a worn bolt
                    found.append(candidate)
    # An MJ bolt is always the double of a metric one, so it must not crowd out the other look-alikes.
    return sorted(found, key=lambda each: (each.bolt.standard == mj.STANDARD, bool(each.remarks), each.cost))[:MOST]


def _tell_apart(one: _Found, other: _Found) -> str:
    signs = []
    if abs(one.pitch - other.pitch) > Decimal("0.001"):
        drift = plain(places(10 * abs(one.pitch - other.pitch), 2))
        signs.append(f"{pitch_in_words(one.bolt)} against {pitch_in_words(other.bolt)} ({drift} mm over 10 threads)")
    angles = [plain(2 * found.bolt.profile.half_angle) for found in (one, other)]
    if angles[0] != angles[1]:
        crests = ["rounded" if angle in ("47.5", "55", "80") else "flat" for angle in angles]
        signs.append(f"{angles[0]}° flanks against {angles[1]}°")
        if crests[0] != crests[1]:
            signs.append(f"{crests[0]} crests against {crests[1]}")
    if {one.bolt.standard, other.bolt.standard} == {acme.STANDARD, acme.STUB}:
        minors = [_millimetres(found.bolt.minor_diameter.max, found.bolt.unit) for found in (one, other)]
        signs.append(f"a minor diameter of at most {plain(minors[0])} mm against {plain(minors[1])} mm")
    if (one.bolt.standard == mj.STANDARD) != (other.bolt.standard == mj.STANDARD):
        signs.append(f"a {'larger' if one.bolt.standard == mj.STANDARD else 'smaller'} root radius")
    if bool(one.bolt.taper) != bool(other.bolt.taper):
        signs.append("a taper of 1 in 16" if one.bolt.taper else "no taper")
    nominals = [_millimetres(found.bolt.profile.major, found.bolt.unit) for found in (one, other)]
    if nominals[0] != nominals[1]:
        signs.append(f"a nominal size of {plain(nominals[0])} mm against {plain(nominals[1])} mm")
    if not signs:
        return f"Only its tolerances tell it from {other.name}."
    return f"Unlike {other.name} it has {'; '.join(signs)}."


def _possible(value: Decimal, what: str) -> Decimal:
    if not Decimal("0.001") <= value <= 100_000:
        raise MeasurementError(f"{what} cannot be {plain(value)}. Check the sign and the decimal point.")
    return value


def identify(
    major: Number, pitch: Number | None = None, *, tpi: Number | None = None, angle: Number | None = None
) -> Identification:
    """Rank the standard sizes of every family against the readings from a bolt.

    Give `pitch` or `tpi`; `angle` is the whole angle in degrees. Lengths without a unit are in mm, or in inches if no
    thread is near them in mm.

    >>> [candidate.designation for candidate in identify("12.6", tpi=13).candidates][:2]
    ['1/2-13 UNC', '1/2-12 BSW']
    """
    if (pitch is None) == (tpi is None):
        raise InputError("Give either the pitch or the threads per inch: --pitch 1.5 or --tpi 20.")
    degrees = None if angle is None else parse_number(str(angle).rstrip("° "), "The angle")
    if degrees is not None and not 20 <= degrees <= 90:
        raise MeasurementError(f"The angle is the whole angle between the flanks, such as 60, 55 or 30, not {degrees}.")

    def length(value: Number, bare: Unit, what: str) -> Decimal:
        number, unit = parse_length(value, bare, what)
        return _possible(convert(number, unit, Unit.MM), what)

    def readings(bare: Unit) -> tuple[Decimal, Decimal]:
        across = length(major, bare, "The major diameter")
        if pitch is not None:
            return across, length(pitch, bare, "The pitch")
        return across, MM_PER_INCH / _possible(parse_number(tpi or 0, "The threads per inch"), "The threads per inch")

    understood, notes = readings(Unit.MM), []
    found = _search(*understood, degrees)
    if not found and (found := _search(*readings(Unit.INCH), degrees)):
        understood = readings(Unit.INCH)
        notes.append("No thread is near these readings in mm, so lengths without a unit are taken as inches.")
    if not found:
        notes.append("No standard size is near. Check the units, and that threads per inch are not given as a pitch.")
    elif found[0].remarks:
        notes.append("No standard size agrees with every reading. The thread may be worn, special or tapered.")
    candidates = tuple(
        Candidate(
            one.name,
            one.bolt.standard,
            *one.major,
            places(one.pitch, 4),
            Decimal(plain(2 * one.bolt.profile.half_angle)),
            not one.remarks,
            one.remarks,
            _tell_apart(one, found[1] if one is found[0] else found[0]) if len(found) > 1 else "",
        )
        for one in found
    )
    return Identification(places(understood[0], 4), places(understood[1], 4), candidates, tuple(notes))
