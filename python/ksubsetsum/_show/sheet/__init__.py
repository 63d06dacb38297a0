"""The cut list for the workshop: what it says, and its two forms."""
