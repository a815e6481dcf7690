"""What an office does about real dates: single changes, closures, bookings and free rooms."""
