from converter.spec.notice_types import Condition

__all__ = ["Condition"]
