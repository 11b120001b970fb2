"""What a user asks for, as typed data. YAML, the command line and Python all end here."""
