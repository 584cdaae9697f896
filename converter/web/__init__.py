"""The page of `enotice open`. It shows and asks; the rules and formats are those of the packages below.

`server` listens, behind the `guard`, and `routes` answers. The `session` holds the open files. `actions` turns a request
into a command of `jobs.editing`, and `overview`, `form` and `results` turn a file into HTML, from the report's parts
and the `templates/`. The scripts in `static/` put that HTML in place.
"""
