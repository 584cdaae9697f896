"""CR/262 as data (in `data/`), and the code that loads and reads it."""
