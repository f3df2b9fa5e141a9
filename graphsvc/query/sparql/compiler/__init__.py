"""SPARQL algebra to SQL over the tables. It knows no vocabulary.

The SQL must give the standard's answer. What it cannot give is left to the evaluator: with
`Untranslatable` where the query shows that, and with an error in the SQL where only a value does.
"""
