from converter.report.terminal import summary

__all__ = ["summary"]
