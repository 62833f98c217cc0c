<?xml version="1.0" encoding="UTF-8"?>
<!--
  A vertical file: a token to a line with its columns between tabs, and every other element as tags on lines of their own.
  It is XML too, so the serialiser escapes the text.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="xml" encoding="UTF-8" omit-xml-declaration="yes" indent="no"/>

  <xsl:template match="*">
    <xsl:copy>
      <xsl:copy-of select="@*"/>
      <xsl:if test="*"><xsl:text>&#10;</xsl:text></xsl:if>
      <xsl:apply-templates select="*"/>
    </xsl:copy>
    <xsl:if test="parent::*"><xsl:text>&#10;</xsl:text></xsl:if>
  </xsl:template>

  <xsl:template match="t">
    <xsl:for-each select="a">
      <xsl:if test="position() > 1"><xsl:text>&#9;</xsl:text></xsl:if>
      <xsl:value-of select="normalize-space()"/>
    </xsl:for-each>
    <xsl:text>&#10;</xsl:text>
  </xsl:template>
</xsl:stylesheet>
