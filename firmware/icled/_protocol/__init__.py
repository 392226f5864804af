"""What goes on the wire, and what comes back. Pure: it imports on any Python."""
