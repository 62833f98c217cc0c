<?xml version="1.0" encoding="UTF-8"?>
<!-- The header that tiger.xsl writes: all features, with the tags and categories that occur. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:param name="title" select="'corpus'"/>

  <!-- $further names the columns after word, pos and lemma, each followed by a blank. -->
  <xsl:variable name="columns" select="concat(normalize-space(translate(/*/@attributes, '/', '')), ' ')"/>
  <xsl:variable name="renamed">
    <xsl:call-template name="rename">
      <xsl:with-param name="names" select="substring-after(substring-after(substring-after($columns, ' '), ' '), ' ')"/>
    </xsl:call-template>
  </xsl:variable>
  <xsl:variable name="further" select="string($renamed)"/>

  <xsl:key name="tag" match="t" use="normalize-space(a[2])"/>
  <xsl:key name="category" match="*[@f and @h] | koord | lv | vf | lk | mf | rk | nf" use="local-name()"/>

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
            <xsl:sort select="normalize-space(a[2])"/>
            <value name="{normalize-space(a[2])}"/>
          </xsl:for-each>
        </feature>
        <feature name="lemma" domain="T"/>
        <xsl:call-template name="declare"/>
        <feature name="cat" domain="NT">
          <value name="VROOT">the root of a sentence</value>
          <xsl:for-each select="descendant::*[not(self::a or self::t)][generate-id() = generate-id(key('category', local-name())[1])]">
            <xsl:sort select="local-name()"/>
            <value name="{translate(local-name(), $lower, $upper)}"><xsl:call-template name="explain"/></value>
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

  <xsl:template name="explain">
    <xsl:value-of select="substring-before(substring-after(concat(
        ';np=noun phrase;pp=prepositional phrase;ap=adjective phrase;advp=adverb phrase;vc=verb complex;cl=clause',
        ';koord=conjunction before a clause;lv=left dislocation;vf=Vorfeld;lk=left bracket;mf=Mittelfeld',
        ';rk=right bracket;nf=Nachfeld;'), concat(';', local-name(), '=')), ';')"/>
  </xsl:template>
</xsl:stylesheet>
