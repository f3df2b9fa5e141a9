"""The kinds of source that can be harvested, each behind the interface in `kind.py`.

Other packages ask `kinds.py` for them, and name none.
"""
