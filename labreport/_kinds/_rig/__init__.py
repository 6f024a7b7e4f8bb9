"""What the rigs that measure a friction factor have in common."""
