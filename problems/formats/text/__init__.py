"""What every reader builds on: decoding, fields, numbers and limits."""
