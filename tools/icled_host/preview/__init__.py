"""`icled sim` and `icled repl --sim`."""
