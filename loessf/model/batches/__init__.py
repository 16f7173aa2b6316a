"""What loess_by, loess_many and smooth have in common: fits to many series at once."""
