"""The options of an entry in the equipment register."""

from datetime import date
from enum import StrEnum
from typing import Annotated

from msgspec import UNSET, Struct, UnsetType

from threadgauge.options import shapes
from threadgauge.options.declaring import Group, Option
from threadgauge.units import Quantity


class EquipmentKind(StrEnum):
    INSTRUMENT = "instrument"
    WIRES = "wires"
    MASTER = "master"
    GAUGE = "gauge"


class Status(StrEnum):
    IN_SERVICE = "in-service"
    FAILED = "failed"
    RETIRED = "retired"


class EquipmentOptions(Struct, frozen=True, kw_only=True):
    """What is unset stays as it is, and empty text clears a field. A bare length is in mm."""

    kind: Annotated[
        EquipmentKind | UnsetType | None,
        Option(shapes.one_of(EquipmentKind), Group.IDENTITY, "Kind", "Default: instrument."),
    ] = UNSET
    description: Annotated[
        str | UnsetType, Option(shapes.TEXT, Group.IDENTITY, "Description", "Such as the maker and model.")
    ] = UNSET
    serial: Annotated[str | UnsetType, Option(shapes.TEXT, Group.IDENTITY, "Serial no.", "Its serial number.")] = UNSET
    status: Annotated[
        Status | UnsetType | None,
        Option(
            shapes.one_of(Status, (Status.IN_SERVICE, Status.RETIRED)),
            Group.IDENTITY,
            "Status",
            "Retired equipment stops an inspection.",
        ),
    ] = UNSET
    certificate: Annotated[
        str | UnsetType, Option(shapes.TEXT, Group.CALIBRATION, "Certificate no.", "The certificate's number.")
    ] = UNSET
    calibrated: Annotated[
        date | UnsetType | None,
        Option(shapes.DAY, Group.CALIBRATION, "Calibrated on", "The day of the calibration, such as 2026-03-31."),
    ] = UNSET
    due: Annotated[
        date | UnsetType | None,
        Option(shapes.DAY, Group.CALIBRATION, "Due on", "The last day on which it may be used, such as 2027-03-31."),
    ] = UNSET
    uncertainty: Annotated[
        Quantity | UnsetType | None,
        Option(
            shapes.LENGTH,
            Group.CALIBRATION,
            "Uncertainty U",
            "Expanded (k = 2), of an instrument's readings or the wires' size. Bare lengths are mm.",
        ),
    ] = UNSET
    sizes: Annotated[
        tuple[Quantity, ...] | UnsetType,
        Option(
            shapes.LENGTHS,
            Group.CALIBRATION,
            "Sizes",
            "The calibrated size of a master or of wires; for three wires, the single one first.",
        ),
    ] = UNSET
    error: Annotated[
        Quantity | UnsetType | None,
        Option(
            shapes.LENGTH,
            Group.FAILURE,
            "Error found",
            "How much too much it reads, or how much larger it is than stated. Bare lengths are mm.",
        ),
    ] = UNSET
