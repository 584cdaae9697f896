"""The page of `enotice open`. It shows and asks; the rules and formats are those of the packages below.

`server` listens and guards, and `handlers` answers, mostly by a command of `jobs.editing`. The `session` holds the open
files. `overview` and `form` turn a file into HTML, from the report's parts and the `templates/`, which `markup` fills
in. The scripts in `static/` put that HTML in place.
"""
