"""What the readers and writers of all formats share.

`context` is what each is given beside its data. Readers put typed values in their clean form with `cleaning`. Writers
find their templates, and the check of the limits, in `output`. In `coverage`, a sheet says which rows gave no notice.
"""
