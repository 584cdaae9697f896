"""The Python API, which docs/api.md describes. Its names are public only as the package `converter` exports them."""
