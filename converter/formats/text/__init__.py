"""The notice text format of CR/262."""
