"""Items as references: CSL-JSON, and APA, BibTeX and RIS made from that."""
