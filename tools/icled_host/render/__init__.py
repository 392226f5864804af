"""Ways to look at LED models: the terminal, pictures, waveforms and timing."""
