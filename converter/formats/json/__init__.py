"""The JSON format: typed, and natural for jq and pandas."""
