"""`icled record`: the board as its own logic analyser."""
