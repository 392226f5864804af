"""Who owns a pin, whose turn it is, and the conversations with the LEDs."""
