from converter.jobs.checking import check_count

__all__ = ["check_count"]
