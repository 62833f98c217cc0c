<?xml version="1.0" encoding="UTF-8"?>
<!--
  Columns as in the CoNLL-2000 chunking task: a token to a line, an empty line after each sentence, and spans as
  B-NP on their first token, I-NP on the others, and O outside.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="common.xsl"/>
  <xsl:output method="text" encoding="UTF-8"/>

  <!--
    Any of: sentence number word pos lemma agr; chunk (the outermost phrase), inner (the innermost one),
    np and pp (the outermost of that category), clause and field (the innermost).
  -->
  <xsl:param name="columns" select="'word pos chunk'"/>

  <xsl:variable name="list" select="concat(normalize-space(translate($columns, ',', ' ')), ' ')"/>

  <xsl:template match="/">
    <xsl:for-each select="descendant::s[descendant::t[1]]">
      <xsl:variable name="label"><xsl:call-template name="sentence-label"/></xsl:variable>
      <xsl:for-each select="descendant::t">
        <xsl:call-template name="cells"><xsl:with-param name="label" select="$label"/></xsl:call-template>
        <xsl:text>&#10;</xsl:text>
      </xsl:for-each>
      <xsl:text>&#10;</xsl:text>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="cells">
    <xsl:param name="label"/>
    <xsl:param name="names" select="$list"/>
    <xsl:variable name="name" select="substring-before($names, ' ')"/>
    <xsl:choose>
      <xsl:when test="$name = 'word'"><xsl:value-of select="normalize-space(a)"/></xsl:when>
      <xsl:when test="$name = 'pos'"><xsl:value-of select="normalize-space(a[2])"/></xsl:when>
      <xsl:when test="$name = 'chunk'">
        <xsl:call-template name="bio">
          <xsl:with-param name="span" select="ancestor::*[@h and @f and ancestor::s and not(self::cl)][last()]"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$name = 'lemma'"><xsl:value-of select="normalize-space(a[3])"/></xsl:when>
      <xsl:when test="$name = 'agr'">
        <xsl:value-of select="concat(normalize-space(a[4]), substring('|', 1, not(a[4])))"/>
      </xsl:when>
      <xsl:when test="$name = 'sentence'"><xsl:value-of select="$label"/></xsl:when>
      <xsl:when test="$name = 'number'"><xsl:value-of select="position()"/></xsl:when>
      <xsl:when test="$name = 'np' or $name = 'pp'">
        <xsl:call-template name="bio"><xsl:with-param name="span" select="ancestor::*[name() = $name][last()]"/></xsl:call-template>
      </xsl:when>
      <!-- An innermost span that goes on after an embedded one begins anew, since I- cannot follow another span. -->
      <xsl:otherwise>
        <xsl:variable name="kinds" select="concat(substring(' cl ', 1, 9 * ($name = 'clause')),
            substring(' cl koord lv vf lk mf rk nf ', 1, 99 * ($name = 'field')))"/>
        <xsl:variable name="span" select="ancestor::*
            [contains($kinds, concat(' ', name(), ' ')) or not($kinds) and @h and @f and ancestor::s and not(self::cl)][1]"/>
        <xsl:variable name="before" select="ancestor-or-self::*[preceding-sibling::*[.//a][1]][1]
            /preceding-sibling::*[.//a][1]/descendant-or-self::t[last()]/ancestor::*
            [contains($kinds, concat(' ', name(), ' ')) or not($kinds) and @h and @f and ancestor::s and not(self::cl)][1]"/>
        <xsl:call-template name="bio">
          <xsl:with-param name="span" select="$span[not(self::cl and $name = 'field')]"/>
          <xsl:with-param name="begins" select="generate-id($span) != generate-id($before)"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
    <xsl:if test="substring-after($names, ' ')">
      <xsl:text>&#9;</xsl:text>
      <xsl:call-template name="cells">
        <xsl:with-param name="label" select="$label"/>
        <xsl:with-param name="names" select="substring-after($names, ' ')"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="bio">
    <xsl:param name="span"/>
    <xsl:param name="begins" select="count(. | $span/descendant::t[1]) = 1"/>
    <xsl:choose>
      <xsl:when test="not($span)">O</xsl:when>
      <xsl:when test="$begins">B-</xsl:when>
      <xsl:otherwise>I-</xsl:otherwise>
    </xsl:choose>
    <xsl:value-of select="translate(name($span), 'abcdefghijklmnopqrstuvwxyz', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ')"/>
  </xsl:template>
</xsl:stylesheet>
