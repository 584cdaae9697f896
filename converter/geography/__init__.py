"""The Earth: the `outlines` of ITU's geographical areas."""
