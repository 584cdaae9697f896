"""The page of `enotice open`. It shows and asks; the rules and formats are those of the packages below.

`server` listens and guards, and `routes` hands each request on. The `session` holds the open files, the terrain and the
batch. `dropping` takes files in, `editing` runs the commands of `jobs.editing`, and `results` compares and downloads.
The views are `overview` with its `findings`, `form`, `reading` with its `columns`, and `batch`. They make HTML from the
report's parts and the `templates/`, which `markup` fills in. The scripts in `static/` put that HTML in place.
`language` chooses the language of each answer.
"""
