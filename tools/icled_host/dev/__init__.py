"""Tools for working on icled itself. They need the packages of requirements-dev.txt."""
