"""XML in, typed records out, by the rules in `mappings/`."""
