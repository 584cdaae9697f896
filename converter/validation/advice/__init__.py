"""What a faulty value was meant to be, judged by the rest of its section.

Advice that is followed to the letter must give the right value. So a reading that is only likely is put as a condition,
and only a single reading becomes the finding's fix. `values` chooses among the other modules by the kind of key.
"""
