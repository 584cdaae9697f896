from converter.schema.check import checking_xsd, load_xsd

__all__ = ["checking_xsd", "load_xsd"]
