"""LED models. They see only edges and times, and take no constant from the firmware."""
