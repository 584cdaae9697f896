"""Layout outside the text format: `records` carries it in XML and JSON, and `plain` leaves it out."""
