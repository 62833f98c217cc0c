"""XSLT, XPath and schemas over the parser's XML."""
