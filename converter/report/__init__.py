"""What people look at. Nothing here prints."""
