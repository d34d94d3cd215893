"""Checks of the SBML reader against published cases and models."""
