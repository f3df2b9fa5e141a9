"""From records to items, links and statements, as functions over values. It opens no store."""
