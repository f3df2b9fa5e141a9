"""What others take away: OAI-PMH records, RePEc files, references, networks and reports."""
