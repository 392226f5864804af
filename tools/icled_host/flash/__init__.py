"""`icled flash`: installs the library on a board, and on request a runtime or a script."""
