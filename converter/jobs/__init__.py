"""Whole jobs on files, from input to finished output. Nothing here prints."""
