<?xml version="1.0" encoding="UTF-8"?>
<!-- What several of the built-in sheets need. They are XSLT 1.0, and so cannot use functions.xsl. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <!-- The number of the first sentence, when the input is a slice of a corpus. -->
  <xsl:param name="first" select="1"/>

  <!-- For one page of several: the addresses of the index and of its neighbours. -->
  <xsl:param name="index"/>
  <xsl:param name="previous"/>
  <xsl:param name="next"/>

  <xsl:template name="links">
    <xsl:if test="$index">
      <nav>
        <xsl:if test="$previous"><a rel="prev" href="{$previous}">← Previous</a></xsl:if>
        <a href="{$index}">All pages</a>
        <xsl:if test="$next"><a rel="next" href="{$next}">Next →</a></xsl:if>
      </nav>
    </xsl:if>
  </xsl:template>

  <!-- How a sentence is cited: by its id, or else by its number in the file. -->
  <xsl:template name="sentence-label">
    <xsl:value-of select="normalize-space(@id)"/>
    <xsl:if test="not(normalize-space(@id))">
      <xsl:variable name="n"><xsl:number level="any" count="s"/></xsl:variable>
      <xsl:value-of select="concat('#', format-number($first - 1 + $n, '0'))"/>
    </xsl:if>
  </xsl:template>

  <!-- What @head would be: the token that has the head lemma; on a vc, the verb without its particle. Else 0. -->
  <xsl:template name="head-by-lemma">
    <xsl:variable name="h" select="concat(substring-before(self::pp/@h, ':'), self::*[not(self::pp)]/@h)"/>
    <xsl:variable name="named" select="descendant::t[$h and normalize-space(a[3]) = $h]"/>
    <xsl:variable name="own" select="$named[count(.. | current()) = 1]"/>
    <xsl:variable name="verb" select="self::vc[not($named)]//t[normalize-space(a[3])]
        [normalize-space(a[3]) = substring($h, string-length($h) - string-length(normalize-space(a[3])) + 1)]"/>
    <xsl:variable name="head" select="generate-id(($own | $named[not($own)] | $verb)[1])"/>
    <xsl:text>0</xsl:text>
    <xsl:for-each select="descendant::t">
      <xsl:if test="generate-id() = $head"><xsl:value-of select="position()"/></xsl:if>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
