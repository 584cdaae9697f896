from converter.jobs.editing.files import Upload

__all__ = ["Upload"]
