from converter.schema.check import SCHEMAS

__all__ = ["SCHEMAS"]
