<?xml version="1.0" encoding="UTF-8"?>
<!--
  A page of sentences as labelled brackets, trees or a table. It needs no script and no other file.

  Each sentence is written once, and the CSS of html-style.xsl draws all three views from it. So the browser's search
  finds running text across brackets, and a copied example is clean.
  Given <pages count="3" last="2500"><page n="1" href="…" from="s1" to="s1000" texts="a – k">first words</page>…</pages>,
  the sheet writes the index of a corpus of several pages.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="common.xsl"/>
  <xsl:include href="html-frame.xsl"/>
  <xsl:include href="html-style.xsl"/>
  <xsl:output method="html" encoding="UTF-8" indent="no" doctype-system="about:legacy-compat"/>

  <xsl:param name="title" select="'Corpus'"/>
  <!-- The view at first: brackets, tree or table. -->
  <xsl:param name="view" select="'brackets'"/>
  <!-- The switches that are on at first, of: phrases clauses heads features agreement tags aps genitives -->
  <xsl:param name="show" select="'phrases clauses'"/>
  <!-- For a slice: how many of the elements around its first sentence have had their heading. -->
  <xsl:param name="resumed" select="0"/>

  <xsl:template match="/">
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
        <title><xsl:value-of select="$title"/></title>
        <xsl:call-template name="style"/>
      </head>
      <body>
        <header><h1><xsl:value-of select="$title"/></h1><xsl:call-template name="links"/></header>
        <xsl:apply-templates select="pages" mode="index"/>
        <xsl:if test="not(pages)">
          <xsl:call-template name="switches"/>
          <xsl:call-template name="legend"/>
          <main lang="de">
            <xsl:apply-templates select="*" mode="structure">
              <xsl:with-param name="resumed" select="$resumed"/>
            </xsl:apply-templates>
          </main>
          <footer><xsl:call-template name="links"/></footer>
        </xsl:if>
      </body>
    </html>
  </xsl:template>

  <!-- Above the sentence: an element with attributes gets a heading, one without them a gap. -->

  <xsl:template match="*" mode="structure">
    <xsl:param name="resumed"/>
    <xsl:if test="parent::* and descendant::s[1] and not($resumed > 0 and position() = 1)">
      <xsl:if test="not(@*)"><hr/></xsl:if>
      <xsl:if test="@*">
        <h2>
          <b><xsl:value-of select="name()"/></b>
          <xsl:for-each select="@*">
            <xsl:text> </xsl:text>
            <span><small><xsl:value-of select="name()"/></small>&#160;<xsl:value-of select="."/></span>
          </xsl:for-each>
        </h2>
      </xsl:if>
    </xsl:if>
    <xsl:apply-templates select="*" mode="structure">
      <xsl:with-param name="resumed" select="($resumed - 1) * number(position() = 1)"/>
    </xsl:apply-templates>
  </xsl:template>

  <xsl:template match="s" mode="structure">
    <xsl:variable name="id"><xsl:call-template name="sentence-label"/></xsl:variable>
    <xsl:variable name="anchor" select="translate($id, '# ', 'n_')"/>
    <div class="s" id="{$anchor}">
      <a href="#{$anchor}">
        <xsl:if test="@*[name() != 'id']"><xsl:call-template name="metadata"/></xsl:if>
        <xsl:value-of select="$id"/>
      </a>
      <xsl:text> </xsl:text>
      <p><xsl:apply-templates select="*"/></p>
    </div>
    <xsl:text>&#10;</xsl:text>
  </xsl:template>

  <xsl:template name="metadata">
    <xsl:attribute name="title">
      <xsl:value-of select="name()"/>
      <xsl:for-each select="@*"><xsl:value-of select="concat(' ', name(), '=', .)"/></xsl:for-each>
    </xsl:attribute>
  </xsl:template>

  <!-- Inside the sentence. $heads holds the head tokens of the phrases that are open. -->

  <xsl:template match="t">
    <xsl:param name="heads" select="/.."/>
    <xsl:if test="position() > 1"><xsl:text> </xsl:text></xsl:if>
    <span class="t" title="{normalize-space(a[2])} {normalize-space(a[3])}">
      <xsl:if test="count(. | $heads) = count($heads)"><xsl:attribute name="class">t head</xsl:attribute></xsl:if>
      <xsl:value-of select="normalize-space(a)"/>
    </span>
  </xsl:template>

  <xsl:template match="cl">
    <xsl:if test="position() > 1"><xsl:text> </xsl:text></xsl:if>
    <span class="c cl">
      <xsl:call-template name="label"/>
      <span><xsl:apply-templates select="*"/></span>
    </span>
  </xsl:template>

  <xsl:template match="koord | lv | vf | lk | mf | rk | nf">
    <xsl:if test="position() > 1"><xsl:text> </xsl:text></xsl:if>
    <span class="c f {name()}">
      <sub data-c="{name()}"><xsl:if test="@rule"><xsl:call-template name="metadata"/></xsl:if></sub>
      <span><xsl:apply-templates select="*"/></span>
    </span>
  </xsl:template>

  <!-- With @f and @h an element is a phrase, whatever its name. The rest is inline markup of the input. -->
  <xsl:template match="*">
    <xsl:param name="heads" select="/.."/>
    <xsl:if test="position() > 1"><xsl:text> </xsl:text></xsl:if>
    <xsl:choose>
      <xsl:when test="@f and @h and @head">
        <xsl:call-template name="phrase"><xsl:with-param name="heads" select="$heads"/></xsl:call-template>
      </xsl:when>
      <xsl:when test="@f and @h">
        <xsl:variable name="n"><xsl:call-template name="head-by-lemma"/></xsl:variable>
        <xsl:call-template name="phrase">
          <xsl:with-param name="heads" select="$heads"/>
          <xsl:with-param name="n" select="number($n)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="*">
        <span class="inline">
          <xsl:call-template name="metadata"/>
          <xsl:apply-templates select="*"><xsl:with-param name="heads" select="$heads"/></xsl:apply-templates>
        </span>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="phrase">
    <xsl:param name="heads"/>
    <xsl:param name="n" select="number(@head)"/>
    <xsl:variable name="tokens" select="descendant::t"/>
    <span class="p {local-name()}">
      <xsl:choose>
        <xsl:when test="self::np">
          <xsl:if test="contains(@agr, 'Gen:')
              and not(contains(@agr, 'Akk:') or contains(@agr, 'Dat:') or contains(@agr, 'Nom:'))">
            <xsl:attribute name="class">p np gen</xsl:attribute>
          </xsl:if>
        </xsl:when>
        <xsl:when test="not(self::ap)"/>
        <xsl:when test="contains(@f, '|attr|')"><xsl:attribute name="class">p ap attr</xsl:attribute></xsl:when>
        <xsl:when test="contains(@f, '|pred|')"><xsl:attribute name="class">p ap pred</xsl:attribute></xsl:when>
      </xsl:choose>
      <xsl:call-template name="label"/>
      <span>
        <xsl:apply-templates select="*">
          <!-- To mark the head of a single word tells nothing, and would make most of the page bold. -->
          <xsl:with-param name="heads" select="$heads | $tokens[$n][count($tokens) > 1]"/>
        </xsl:apply-templates>
      </span>
    </span>
  </xsl:template>

  <!-- The CSS reads the cases, genders and numbers from the title. -->
  <xsl:template name="label">
    <sub data-c="{local-name()}" title="{@h} {@f} {@agr} {@rule}"><i data-h="{@h}" data-f="{translate(@f, '|', ' ')}"/></sub>
  </xsl:template>
</xsl:stylesheet>
