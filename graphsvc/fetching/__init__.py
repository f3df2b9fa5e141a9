"""HTTP to third parties: politely, within limits, and never to a private host unasked."""
