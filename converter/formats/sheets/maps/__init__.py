"""Map files, which docs/map-files.md describes. `loading` reads and checks one, and gives its `model`."""
