"""The rules of CR/262. Each is a small function that yields findings; none prints."""
