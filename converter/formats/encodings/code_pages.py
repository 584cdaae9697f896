from converter.formats.encodings.sniffing import check_code_page, check_redirection, page_that_gives, ungarble

__all__ = ["check_code_page", "check_redirection", "page_that_gives", "ungarble"]
