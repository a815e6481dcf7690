"""What a room has beside its weekly classes: bookings, closures, and single dates of other rooms' classes."""

from dataclasses import dataclass, field

from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.occurrences import Series, booking_series
from ttdb.problem.room_hours import closure_series
from ttdb.problem.sharing import RoomSharing
from ttdb.site import wording
from ttdb.site.listings import Listing, Listings
from ttdb.site.notes import DateNote, closure_note, some_dates


@dataclass(slots=True)
class RoomExtras:
    room: RoomKey
    bookings: list[Series] = field(default_factory=list)
    # Classes that are held here on a date, and elsewhere as a rule.
    visits: list[tuple[Listing, Series]] = field(default_factory=list)
    notes: list[DateNote] = field(default_factory=list)


def room_extras(listings: Listings) -> dict[RoomKey, RoomExtras]:
    edition, term = listings.edition, listings.edition.term
    schedule = edition.version.schedule
    extras = {key: RoomExtras(key) for key in term.rooms}
    for booking in sorted(booking_series(term), key=lambda each: (each.dates[0], each.start)):
        if booking.room in extras:
            extras[booking.room].bookings.append(booking)
    sharing = RoomSharing(term.rooms)
    for closure in closure_series(term):
        for shut in sharing.overlapping(closure.room) if closure.room else ():
            extras[shut].notes.append(closure_note(edition, closure))
    for listing in listings.of({key for key, _ in schedule.date_changes if key in schedule.placements}):
        usual = schedule.placements[listing.key].room
        visits = (each for each in listing.changed.values() if each and each.room != usual)
        for (room, start, end), alike in grouped(((v.room, v.start, v.end), v) for v in visits).items():
            if room in extras:
                days = sorted(each.dates[0] for each in alike)
                hours = wording.hours(start, end, edition.site.clock)
                note = DateNote(days[0], some_dates(days, listing.held), "Moved here", hours, listing.title)
                extras[room].notes.append(note)
                extras[room].visits += [(listing, each) for each in alike]
    return extras
