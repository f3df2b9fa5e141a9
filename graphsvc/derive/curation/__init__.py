"""What the operator's withdrawals and corrections do to a mapped item, before it is linked."""
