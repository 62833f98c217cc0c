<?xml version="1.0" encoding="UTF-8"?>
<!--
  Labelled brackets as plain text, a sentence to a line.

  square   s1 TAB [np Der Hund] [vc bellt] .                  A backslash goes before [ ] and \ in the text.
  penn     (S (NP (ART Der) (NN Hund)) (VC (VVFIN bellt)) ($. .))    ( and ) become -LRB- and -RRB-, a blank _.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="common.xsl"/>
  <xsl:output method="text" encoding="UTF-8"/>

  <xsl:param name="style" select="'square'"/>
  <!-- The categories that get brackets, such as 'np pp'; by default all. -->
  <xsl:param name="categories"/>
  <!-- For the square style, any of: heads features agreement tags lemmas -->
  <xsl:param name="show"/>

  <xsl:variable name="wanted" select="concat(' ', translate($categories, ',', ' '), ' ')"/>
  <xsl:variable name="penn" select="$style = 'penn'"/>
  <!-- The blank, and the other characters that readers of treebanks take for one. -->
  <xsl:variable name="blanks" select="concat(' &#x85;&#xA0;&#x1680;&#x2000;&#x2001;&#x2002;&#x2003;&#x2004;&#x2005;',
      '&#x2006;&#x2007;&#x2008;&#x2009;&#x200A;&#x2028;&#x2029;&#x202F;&#x205F;&#x3000;')"/>
  <xsl:variable name="special" select="concat(substring('[]\', 1, 3 * not($penn)), substring(concat('()', $blanks), 1, 99 * $penn))"/>

  <xsl:template match="/">
    <xsl:for-each select="descendant::s">
      <xsl:if test="$penn">(S </xsl:if>
      <xsl:if test="not($penn)"><xsl:call-template name="sentence-label"/><xsl:text>&#9;</xsl:text></xsl:if>
      <xsl:call-template name="parts"/>
      <xsl:if test="$penn">)</xsl:if>
      <xsl:text>&#10;</xsl:text>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="parts">
    <xsl:for-each select="*[descendant-or-self::t[1]]">
      <xsl:if test="position() > 1"><xsl:text> </xsl:text></xsl:if>
      <xsl:apply-templates select="."/>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="t">
    <xsl:choose>
      <xsl:when test="$penn">(<xsl:apply-templates select="a[2]"/><xsl:text> </xsl:text><xsl:apply-templates select="a[1]"/>)</xsl:when>
      <xsl:otherwise>
        <xsl:apply-templates select="a[1]"/>
        <xsl:if test="$show">
          <xsl:if test="contains($show, 'tags')">/<xsl:apply-templates select="a[2]"/></xsl:if>
          <xsl:if test="contains($show, 'lemmas')">/<xsl:apply-templates select="a[3]"/></xsl:if>
        </xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- With @f and @h an element is a phrase or clause. What is neither that nor a field is inline markup. -->
  <xsl:template match="*">
    <xsl:choose>
      <xsl:when test="not(@f and @h or contains(' koord lv vf lk mf rk nf ', concat(' ', name(), ' ')))
          or $categories and not(contains($wanted, concat(' ', name(), ' ')))">
        <xsl:call-template name="parts"/>
      </xsl:when>
      <xsl:when test="$penn">
        <xsl:value-of select="concat('(', translate(name(), 'abcdefghijklmnopqrstuvwxyz', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'), ' ')"/>
        <xsl:call-template name="parts"/>
        <xsl:text>)</xsl:text>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="concat('[', name())"/>
        <xsl:if test="$show">
          <xsl:if test="contains($show, 'heads') and @h"> h=<xsl:apply-templates select="@h"/></xsl:if>
          <xsl:if test="contains($show, 'features') and @f"> f=<xsl:apply-templates select="@f"/></xsl:if>
          <xsl:if test="contains($show, 'agreement') and @agr"> agr=<xsl:apply-templates select="@agr"/></xsl:if>
        </xsl:if>
        <xsl:text> </xsl:text>
        <xsl:call-template name="parts"/>
        <xsl:text>]</xsl:text>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A value, written so that it cannot be taken for a bracket. -->
  <xsl:template match="a | @*" name="value">
    <xsl:param name="text" select="normalize-space()"/>
    <xsl:variable name="plain" select="translate($text, $special, '')"/>
    <xsl:choose>
      <xsl:when test="$plain = $text"><xsl:value-of select="$text"/></xsl:when>
      <!-- Halves keep the recursion shallow, however long the value is. -->
      <xsl:when test="string-length($text) > 1">
        <xsl:variable name="half" select="floor(string-length($text) div 2)"/>
        <xsl:call-template name="value"><xsl:with-param name="text" select="substring($text, 1, $half)"/></xsl:call-template>
        <xsl:call-template name="value"><xsl:with-param name="text" select="substring($text, $half + 1)"/></xsl:call-template>
      </xsl:when>
      <xsl:when test="not($penn)">\<xsl:value-of select="$text"/></xsl:when>
      <xsl:when test="$text = '('">-LRB-</xsl:when>
      <xsl:when test="$text = ')'">-RRB-</xsl:when>
      <xsl:otherwise>_</xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
