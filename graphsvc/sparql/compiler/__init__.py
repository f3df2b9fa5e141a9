"""SPARQL algebra to SQL over the tables. It knows no vocabulary.

Oxigraph defines the right answer. What cannot be matched exactly is refused: with `Untranslatable`
where the query shows it, and with an error in the SQL where only a value does.
"""
