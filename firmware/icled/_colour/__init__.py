"""Stored pixels, drawing, shading and the power budget."""
