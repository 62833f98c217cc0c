<?xml version="1.0" encoding="UTF-8"?>
<!--
  TIGER-XML. Every sentence gets one root, VROOT, over all its tokens.

  Ids are made by counting (s7, s7_1, s7_n1), since those of the input need not be unique or valid as XML ids;
  the input's id is the feature `origin` of the root.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="xml" encoding="UTF-8" indent="yes"/>

  <xsl:param name="title" select="'corpus'"/>
  <!-- The number of the first sentence, when the input is a slice of a corpus. -->
  <xsl:param name="first" select="1"/>

  <!-- $further names the columns after word, pos and lemma, each followed by a blank. -->
  <xsl:variable name="columns" select="concat(normalize-space(translate(/*/@attributes, '/', '')), ' ')"/>
  <xsl:variable name="renamed">
    <xsl:call-template name="rename">
      <xsl:with-param name="names" select="substring-after(substring-after(substring-after($columns, ' '), ' '), ' ')"/>
    </xsl:call-template>
  </xsl:variable>
  <xsl:variable name="further" select="string($renamed)"/>
  <!-- With @f and @h an element is a phrase or clause. Fields have no attributes; the rest is inline markup. -->
  <xsl:variable name="fields" select="' koord lv vf lk mf rk nf '"/>

  <xsl:key name="tag" match="t" use="normalize-space(a[2])"/>
  <xsl:key name="category" match="*[@f and @h] | koord | lv | vf | lk | mf | rk | nf" use="local-name()"/>

  <xsl:template match="/">
    <corpus id="corpus">
      <xsl:call-template name="head"/>
      <body><xsl:apply-templates select="descendant::s"/></body>
    </corpus>
  </xsl:template>

  <xsl:template match="s[not(descendant::t[1])]"/>

  <xsl:template match="s">
    <xsl:variable name="id" select="concat('s', format-number($first - 1 + position(), '0'))"/>
    <xsl:variable name="tokens" select="descendant::t"/>
    <xsl:variable name="nodes" select="descendant::*[not(self::a or self::t)]
        [@f and @h or contains($fields, concat(' ', name(), ' '))][descendant::t[1]]"/>
    <!-- " key=3 key=n1 ": XSLT 1.0 has no maps, and xsl:number would count anew for every edge. -->
    <xsl:variable name="table">
      <xsl:for-each select="$tokens"><xsl:value-of select="concat(' ', generate-id(), '=', position())"/></xsl:for-each>
      <xsl:for-each select="$nodes"><xsl:value-of select="concat(' ', generate-id(), '=n', position())"/></xsl:for-each>
    </xsl:variable>
    <xsl:variable name="ids" select="concat($table, ' ')"/>
    <s id="{$id}">
      <graph root="{$id}_VROOT">
        <terminals>
          <xsl:for-each select="$tokens">
            <t id="{$id}_{position()}" word="{normalize-space(a[1])}" pos="{normalize-space(a[2])}"
               lemma="{normalize-space(a[3])}">
              <xsl:if test="$further"><xsl:apply-templates select="a[4]"/></xsl:if>
            </t>
          </xsl:for-each>
        </terminals>
        <nonterminals>
          <xsl:for-each select="$nodes">
            <!-- Without @head, the head is the token that has the head lemma; on a vc, the verb without its particle. -->
            <xsl:variable name="h" select="concat(substring-before(self::pp/@h, ':'), self::*[not(self::pp)]/@h)"/>
            <xsl:variable name="named" select="self::*[$h and not(@head)]//t[normalize-space(a[3]) = $h]"/>
            <xsl:variable name="own" select="$named[count(.. | current()) = 1]"/>
            <xsl:variable name="verb" select="self::vc[not(@head | $named)]//t[normalize-space(a[3])]
                [normalize-space(a[3]) = substring($h, string-length($h) - string-length(normalize-space(a[3])) + 1)]"/>
            <xsl:variable name="n" select="number(@head)"/>
            <nt id="{$id}_n{position()}" f="--" h="--" agr="--" origin="--">
              <xsl:attribute name="cat"><xsl:call-template name="category"/></xsl:attribute>
              <xsl:copy-of select="@f | @h | @agr"/>
              <xsl:apply-templates select="*" mode="edge">
                <xsl:with-param name="id" select="$id"/>
                <xsl:with-param name="ids" select="$ids"/>
                <xsl:with-param name="heads"
                    select="(descendant::t[$n] | $own | $named[not($own)] | $verb)[1]/ancestor-or-self::*"/>
              </xsl:apply-templates>
            </nt>
          </xsl:for-each>
          <nt id="{$id}_VROOT" f="--" h="--" agr="--" origin="--" cat="VROOT">
            <xsl:if test="@id"><xsl:attribute name="origin"><xsl:value-of select="@id"/></xsl:attribute></xsl:if>
            <xsl:apply-templates select="*" mode="edge">
              <xsl:with-param name="id" select="$id"/>
              <xsl:with-param name="ids" select="$ids"/>
            </xsl:apply-templates>
          </nt>
        </nonterminals>
      </graph>
    </s>
  </xsl:template>

  <!-- $heads holds the head token and its ancestors. What has no id is inline markup, and is looked through. -->
  <xsl:template match="*" mode="edge">
    <xsl:param name="id"/>
    <xsl:param name="ids"/>
    <xsl:param name="heads" select="/.."/>
    <xsl:variable name="number" select="substring-before(substring-after($ids, concat(' ', generate-id(), '=')), ' ')"/>
    <xsl:choose>
      <xsl:when test="not($number)">
        <xsl:apply-templates select="*" mode="edge">
          <xsl:with-param name="id" select="$id"/>
          <xsl:with-param name="ids" select="$ids"/>
          <xsl:with-param name="heads" select="$heads"/>
        </xsl:apply-templates>
      </xsl:when>
      <xsl:when test="count(. | $heads) = count($heads)"><edge label="HD" idref="{$id}_{$number}"/></xsl:when>
      <xsl:otherwise><edge label="--" idref="{$id}_{$number}"/></xsl:otherwise>
    </xsl:choose>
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

  <!-- A feature's name has at most 20 letters and is not taken, or else it gets the number of its column. -->
  <xsl:template name="rename">
    <xsl:param name="names"/>
    <xsl:param name="number" select="4"/>
    <xsl:variable name="name" select="substring-before($names, ' ')"/>
    <xsl:if test="$name">
      <xsl:choose>
        <xsl:when test="string-length($name) > 20 or contains(' id cat f h origin ', concat(' ', $name, ' '))">
          <xsl:value-of select="concat(substring($name, 1, 17), '_', $number, ' ')"/>
        </xsl:when>
        <xsl:otherwise><xsl:value-of select="concat($name, ' ')"/></xsl:otherwise>
      </xsl:choose>
      <xsl:call-template name="rename">
        <xsl:with-param name="names" select="substring-after($names, ' ')"/>
        <xsl:with-param name="number" select="$number + 1"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="category">
    <xsl:value-of select="translate(local-name(), 'abcdefghijklmnopqrstuvwxyz', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ')"/>
  </xsl:template>

  <xsl:template name="head">
    <head>
      <meta>
        <name><xsl:value-of select="$title"/></name>
        <description>Phrases found automatically by xmlcorpus</description>
        <format>TIGER-XML, from the nested XML of xmlcorpus</format>
      </meta>
      <annotation>
        <feature name="word" domain="T"/>
        <feature name="pos" domain="T">
          <xsl:for-each select="descendant::t[generate-id() = generate-id(key('tag', normalize-space(a[2]))[1])]">
            <value name="{normalize-space(a[2])}"/>
          </xsl:for-each>
        </feature>
        <feature name="lemma" domain="T"/>
        <xsl:call-template name="declare"/>
        <feature name="cat" domain="NT">
          <value name="VROOT">the root of a sentence</value>
          <xsl:for-each select="descendant::*[not(self::a or self::t)][generate-id() = generate-id(key('category', local-name())[1])]">
            <value><xsl:attribute name="name"><xsl:call-template name="category"/></xsl:attribute></value>
          </xsl:for-each>
        </feature>
        <feature name="f" domain="NT"/>
        <feature name="h" domain="NT"/>
        <feature name="agr" domain="NT">
          <xsl:if test="contains(concat(' ', $further), ' agr ')"><xsl:attribute name="domain">FREC</xsl:attribute></xsl:if>
        </feature>
        <feature name="origin" domain="NT"/>
        <edgelabel>
          <value name="HD">the head, or the part that holds it</value>
          <value name="--">any other part</value>
        </edgelabel>
      </annotation>
    </head>
  </xsl:template>

  <xsl:template name="declare">
    <xsl:param name="names" select="$further"/>
    <xsl:if test="$names">
      <xsl:variable name="name" select="substring-before($names, ' ')"/>
      <xsl:if test="$name != 'agr'"><feature name="{$name}" domain="T"/></xsl:if>
      <xsl:call-template name="declare"><xsl:with-param name="names" select="substring-after($names, ' ')"/></xsl:call-template>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
