"""Turns items, partners and works into statements. It opens no store."""
