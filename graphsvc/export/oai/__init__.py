"""The OAI-PMH 2.0 provider, which passes the cleaned and corrected items on."""
