<?xml version="1.0" encoding="UTF-8"?>
<!--
  Dictionary entries with examples. The input is not a corpus, but the rows of the extracted tables by headword, as
  `xmlcorpus transform lexicon tables/ -p format=xml` writes them:

  <lexicon><entry headword="stolz" letter="S">
    <section table="adjective-prepositions" relation="" count="12" rows="1">
      <use count="12"><part name="preposition">auf</part><part name="case">Akk</part><figure name="score">80.10</figure>
        <example sentence="s7">Sie ist stolz auf ihn .</example></use></section></entry></lexicon>
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="common.xsl"/>
  <xsl:output method="html" encoding="UTF-8" indent="no" doctype-system="about:legacy-compat"/>

  <xsl:param name="title" select="'Lexicon'"/>

  <xsl:template match="/">
    <xsl:if test="not(lexicon | pages)">
      <xsl:message terminate="yes">give this sheet the output of: xmlcorpus transform lexicon corpus.xml -p format=xml</xsl:message>
    </xsl:if>
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
        <title><xsl:value-of select="$title"/></title>
        <xsl:call-template name="style"/>
      </head>
      <body>
        <header><h1><xsl:value-of select="$title"/></h1><xsl:call-template name="links"/></header>
        <xsl:apply-templates select="*"/>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="pages">
    <p><xsl:value-of select="concat(format-number(@last, '#,##0'), ' entries on ', @count, ' pages')"/></p>
    <ol lang="de">
      <xsl:for-each select="page">
        <li><a href="{@href}"><xsl:value-of select="concat(@from, ' – ', @to)"/></a></li>
      </xsl:for-each>
    </ol>
  </xsl:template>

  <xsl:template match="lexicon">
    <aside>
      Found automatically: candidates for an entry, with their number <span class="count">7×</span>, their scores and an example.
      In a frame, <b>subj</b> is the subject, <b>refl</b> a reflexive, <b>acc dat gen</b> an object, <b>pred</b> a predicative,
      <b>pp:auf.Akk</b> a prepositional phrase, and <b>dass ob wh v2 zu-inf</b> a clause.
      Where case leaves it open, <b>|</b> stands between the alternatives; <b>?</b> is a frame that could not be told.
    </aside>
    <label><input type="checkbox" id="examples" checked="checked"/> Examples</label>
    <label><input type="checkbox" id="figures"/> Scores</label>
    <main lang="de">
      <xsl:if test="not(entry)"><p lang="en">The tables have no row to show.</p></xsl:if>
      <xsl:apply-templates select="entry"/>
    </main>
    <footer><xsl:call-template name="links"/></footer>
  </xsl:template>

  <xsl:template match="entry">
    <xsl:if test="not(@letter = preceding-sibling::*[1]/@letter)"><h2><xsl:value-of select="@letter"/></h2></xsl:if>
    <article id="{translate(@headword, ' ', '_')}">
      <h3><xsl:value-of select="@headword"/></h3>
      <xsl:apply-templates select="section"/>
    </article>
    <xsl:text>&#10;</xsl:text>
  </xsl:template>

  <xsl:template match="section">
    <xsl:variable name="name" select="concat(@relation, self::*[not(@relation != '')]/@table)"/>
    <xsl:variable name="heading" select="substring-before(substring-after(concat(
        ';verb-frames=verb, frames;verb-prepositions=verb with preposition;noun-prepositions=noun with preposition',
        ';adjective-prepositions=adjective with preposition;noun-clauses=noun with clause',
        ';adjective-clauses=adjective with clause;adjective-noun=noun with adjective;verb-object=object of a verb',
        ';genitive=noun with genitive;multiword-names=name;abbreviations=abbreviation',
        ';post-noun-adverbs=adverb after a noun;'), concat(';', $name, '=')), ';')"/>
    <h4 lang="en">
      <xsl:value-of select="$heading"/>
      <xsl:if test="not($heading)"><xsl:value-of select="normalize-space(concat(@table, ' ', @relation))"/></xsl:if>
      <xsl:if test="@rows > 1"><xsl:text> </xsl:text><span class="count"><xsl:value-of select="@count"/>×</span></xsl:if>
    </h4>
    <ul>
      <xsl:apply-templates select="use"/>
      <xsl:if test="@rows > count(use)">
        <li class="more" lang="en">
          <xsl:value-of select="concat('and ', @rows - count(use), ' more (', format-number(@count - sum(use/@count), '0'), '×)')"/>
        </li>
      </xsl:if>
    </ul>
  </xsl:template>

  <xsl:template match="use">
    <li>
      <xsl:apply-templates select="part[. != '']"/>
      <span class="count"><xsl:value-of select="@count"/>×</span>
      <xsl:for-each select="figure">
        <span class="figure"><xsl:value-of select="concat(' ', @name, '&#160;', .)"/></span>
      </xsl:for-each>
      <xsl:for-each select="example">
        <span class="example">
          <xsl:text> </xsl:text><i><xsl:value-of select="."/></i>&#160;<cite><xsl:value-of select="@sentence"/></cite>
        </span>
      </xsl:for-each>
    </li>
  </xsl:template>

  <xsl:template match="part"><b><xsl:value-of select="."/></b><xsl:text> </xsl:text></xsl:template>
  <xsl:template match="part[@name = 'case']">+&#160;<xsl:value-of select="."/><xsl:text> </xsl:text></xsl:template>

  <xsl:template name="style">
    <style><![CDATA[
body { max-width: 72rem; margin: 0 auto; padding: 1rem 1.5rem 3rem; color: #1c1c1c; background: #fff;
  font: 15px/1.45 system-ui, sans-serif; }
header { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; }
h1 { font-size: 1.5rem; margin: .5rem 0; } a { color: #1a55a0; } nav a { margin-left: 1.2em; } footer { text-align: right; }
aside { margin-bottom: .5rem; padding: .4rem .8rem; background: #f6f6f3; color: #444; font-size: .8rem; }
label { margin-right: 1rem; font-size: .85rem; cursor: pointer; } ol { columns: 22rem; line-height: 1.8; }
main { max-width: 54rem; overflow-wrap: break-word; }
h2 { margin: 1.5rem 0 0; font: bold 1.8rem Charter, Cambria, "Liberation Serif", Georgia, serif; break-after: avoid; }
article { padding: .5rem 0; border-top: 1px solid #ccc; } article:target { background: #fffbe0; }
h3 { margin: 0; color: #14427c; font: bold 1.3rem Charter, Cambria, "Liberation Serif", Georgia, serif; break-after: avoid; }
h4 { margin: .3rem 0 .1rem 1rem; color: #555; font-size: .72rem; font-weight: normal; letter-spacing: .06em;
  text-transform: uppercase; break-after: avoid; }
ul { margin: 0 0 0 1rem; padding: 0; list-style: none; }
main li { margin: .15rem 0; padding-left: 1.5rem; text-indent: -1.5rem; font-size: .88rem; break-inside: avoid; }
.count, .figure, .more, cite { color: #666; font-size: .75rem; font-style: normal; letter-spacing: 0; }
.example i { margin-left: .4em; font: italic 1.05rem/1.3 Charter, Cambria, "Liberation Serif", Georgia, serif; }
label:has(#examples:not(:checked)) ~ main .example, label:has(#figures:not(:checked)) ~ main .figure { display: none; }
label:has(#examples:not(:checked)) ~ main { max-width: none; columns: 20rem; article { break-inside: avoid; } }
@media print { body { max-width: none; padding: 0; } label, nav { display: none; } main { columns: 2; zoom: .7; max-width: none; } }
]]></style>
  </xsl:template>
</xsl:stylesheet>
