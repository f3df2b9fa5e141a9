"""Stage 4: decides what is the same. It gives every person, work and venue a key."""
