"""What a design is made of, and the one validator for it."""
