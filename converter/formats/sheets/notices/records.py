from converter.formats.sheets.notices.assembly import Records, is_of_head_or_tail

__all__ = ["Records", "is_of_head_or_tail"]
