"""The steps that several searches share."""
