"""HTTP to third parties: polite, within limits, and to private hosts only with permission."""
