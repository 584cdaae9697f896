"""What the readers and writers of all formats share.

`context` is what each is given beside its data. Readers put typed values in their clean form with `cleaning`, and
name what is `left_out`; writers fill a `template`, and check with `writable` that the result could be read again.
"""
