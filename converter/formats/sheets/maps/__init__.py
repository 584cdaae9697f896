"""Map files, which docs/map-files.md describes. `loading` checks one, with its `entries`, and gives its `model`."""
