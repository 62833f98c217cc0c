<?xml version="1.0" encoding="UTF-8"?>
<!--
  TIGER-XML. Every sentence gets one root, VROOT, over all its tokens.

  Ids are made by counting (s7, s7_1, s7_n1), since those of the input need not be unique or valid as XML ids;
  the input's id is the feature `origin` of the root.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="common.xsl"/>
  <xsl:include href="tiger-head.xsl"/>
  <xsl:output method="xml" encoding="UTF-8" indent="yes"/>

  <!-- 'no' for a slice: the header must declare the values of the whole corpus. -->
  <xsl:param name="header" select="'yes'"/>

  <xsl:variable name="lower" select="'abcdefghijklmnopqrstuvwxyz'"/>
  <xsl:variable name="upper" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>

  <xsl:template match="/">
    <corpus id="corpus">
      <xsl:if test="$header = 'yes'"><xsl:call-template name="head"/></xsl:if>
      <body><xsl:apply-templates select="descendant::s"/></body>
    </corpus>
  </xsl:template>

  <xsl:template match="s">
    <xsl:variable name="tokens" select="descendant::t"/>
    <xsl:if test="$tokens">
      <xsl:variable name="id" select="concat('s', format-number($first - 1 + position(), '0'))"/>
      <s id="{$id}">
        <graph root="{$id}_VROOT">
          <terminals>
            <xsl:for-each select="$tokens">
              <t id="{$id}_{position()}" word="{normalize-space(a)}" pos="{normalize-space(a[2])}"
                 lemma="{normalize-space(a[3])}">
                <xsl:choose>
                  <xsl:when test="$further = 'agr '">
                    <xsl:attribute name="agr"><xsl:value-of select="normalize-space(a[4])"/></xsl:attribute>
                  </xsl:when>
                  <xsl:when test="$further"><xsl:apply-templates select="a[4]"/></xsl:when>
                </xsl:choose>
              </t>
            </xsl:for-each>
          </terminals>
          <nonterminals>
            <xsl:call-template name="nonterminals"><xsl:with-param name="id" select="$id"/></xsl:call-template>
          </nonterminals>
        </graph>
      </s>
    </xsl:if>
  </xsl:template>

  <xsl:template name="nonterminals">
    <xsl:param name="id"/>
    <!-- With @f and @h an element is a phrase or clause. What is neither that nor a field is inline markup. -->
    <xsl:variable name="nodes" select="descendant::*[*/*]
        [@h and @f or contains(' koord lv vf lk mf rk nf ', concat(' ', name(), ' '))][descendant::t[1]]"/>
    <!-- " key=3 key=n1 ": XSLT 1.0 has no maps, and xsl:number would count anew for every edge. -->
    <xsl:variable name="table">
      <xsl:for-each select="descendant::t"><xsl:value-of select="concat(generate-id(), '=', position(), ' ')"/></xsl:for-each>
      <xsl:for-each select="$nodes"><xsl:value-of select="concat(generate-id(), '=n', position(), ' ')"/></xsl:for-each>
    </xsl:variable>
    <xsl:variable name="ids" select="string($table)"/>
    <xsl:for-each select="$nodes">
      <nt id="{$id}_n{position()}" cat="{translate(local-name(), $lower, $upper)}" f="--" h="--" agr="--" origin="--">
        <xsl:copy-of select="@f | @h | @agr"/>
        <xsl:choose>
          <xsl:when test="@head or not(@h)">
            <xsl:variable name="n" select="number(@head)"/>
            <xsl:call-template name="edges">
              <xsl:with-param name="id" select="$id"/>
              <xsl:with-param name="ids" select="$ids"/>
              <xsl:with-param name="heads" select="descendant::t[$n]/ancestor-or-self::*"/>
            </xsl:call-template>
          </xsl:when>
          <xsl:otherwise>
            <xsl:variable name="n"><xsl:call-template name="head-by-lemma"/></xsl:variable>
            <xsl:call-template name="edges">
              <xsl:with-param name="id" select="$id"/>
              <xsl:with-param name="ids" select="$ids"/>
              <xsl:with-param name="heads" select="descendant::t[number($n)]/ancestor-or-self::*"/>
            </xsl:call-template>
          </xsl:otherwise>
        </xsl:choose>
      </nt>
    </xsl:for-each>
    <nt id="{$id}_VROOT" cat="VROOT" f="--" h="--" agr="--" origin="--">
      <xsl:if test="@id"><xsl:attribute name="origin"><xsl:value-of select="@id"/></xsl:attribute></xsl:if>
      <xsl:call-template name="edges">
        <xsl:with-param name="id" select="$id"/>
        <xsl:with-param name="ids" select="$ids"/>
        <xsl:with-param name="heads" select="/.."/>
      </xsl:call-template>
    </nt>
  </xsl:template>

  <!-- $heads holds the head token and its ancestors. What has no id is inline markup, and is looked through. -->
  <xsl:template name="edges">
    <xsl:param name="id"/>
    <xsl:param name="ids"/>
    <xsl:param name="heads"/>
    <xsl:for-each select="*">
      <xsl:variable name="number" select="substring-before(substring-after($ids, concat(generate-id(), '=')), ' ')"/>
      <xsl:choose>
        <xsl:when test="not($number)">
          <xsl:call-template name="edges">
            <xsl:with-param name="id" select="$id"/>
            <xsl:with-param name="ids" select="$ids"/>
            <xsl:with-param name="heads" select="$heads"/>
          </xsl:call-template>
        </xsl:when>
        <xsl:when test="count(. | $heads) = count($heads)"><edge label="HD" idref="{$id}_{$number}"/></xsl:when>
        <xsl:otherwise><edge label="--" idref="{$id}_{$number}"/></xsl:otherwise>
      </xsl:choose>
    </xsl:for-each>
  </xsl:template>

  <!-- A further column, and then the next. -->
  <xsl:template match="a">
    <xsl:param name="names" select="$further"/>
    <xsl:attribute name="{substring-before($names, ' ')}"><xsl:value-of select="normalize-space()"/></xsl:attribute>
    <xsl:if test="substring-after($names, ' ')">
      <xsl:apply-templates select="following-sibling::a[1]">
        <xsl:with-param name="names" select="substring-after($names, ' ')"/>
      </xsl:apply-templates>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
