"""The RePEc archive that this service offers."""
