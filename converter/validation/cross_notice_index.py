from converter.validation.across import CrossNoticeIndex

__all__ = ["CrossNoticeIndex"]
