<?xml version="1.0" encoding="UTF-8"?>
<!--
  A page of sentences with labelled brackets. It needs no script and no other file.

  Brackets and labels are drawn by CSS, so the browser's search finds running text and a copied example is clean.
  Given <pages><page href="…" last="2000" from="s1" to="s2000">first words</page>…</pages>, the sheet
  writes the index of a corpus of several pages.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="html" encoding="UTF-8" indent="no" doctype-system="about:legacy-compat"/>

  <xsl:param name="title" select="'Corpus'"/>
  <!-- The switches that are on at first, of: brackets clauses heads features agreement tags tree aps genitives -->
  <xsl:param name="show" select="'brackets clauses heads'"/>
  <!-- For one page of several: the number of its first sentence, and the addresses of its neighbours. -->
  <xsl:param name="first" select="1"/>
  <xsl:param name="index"/>
  <xsl:param name="previous"/>
  <xsl:param name="next"/>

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
          <main lang="de"><xsl:apply-templates select="*" mode="structure"/></main>
          <footer><xsl:call-template name="links"/></footer>
        </xsl:if>
      </body>
    </html>
  </xsl:template>

  <!-- Above the sentence: an element with attributes gets a heading, one without them a gap. -->

  <xsl:template match="*" mode="structure">
    <xsl:if test="parent::* and descendant::s[1]">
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
    <xsl:apply-templates select="*" mode="structure"/>
  </xsl:template>

  <xsl:template match="s" mode="structure">
    <xsl:variable name="id">
      <xsl:value-of select="@id"/>
      <xsl:if test="not(@id)">
        <xsl:variable name="n"><xsl:number level="any"/></xsl:variable>
        <xsl:value-of select="concat('#', $first - 1 + $n)"/>
      </xsl:if>
    </xsl:variable>
    <xsl:variable name="anchor" select="translate($id, '# ', 'n_')"/>
    <div class="s" id="{$anchor}">
      <a href="#{$anchor}"><xsl:value-of select="$id"/></a>
      <xsl:text> </xsl:text>
      <p><xsl:apply-templates select="*"/></p>
    </div>
    <xsl:text>&#10;</xsl:text>
  </xsl:template>

  <!-- Inside the sentence. $heads holds the head tokens of the phrases that are open. -->

  <xsl:template match="t" priority="2">
    <xsl:param name="heads" select="/.."/>
    <xsl:if test="preceding-sibling::*[1]"><xsl:text> </xsl:text></xsl:if>
    <span class="t" title="{normalize-space(a[2])} {normalize-space(a[3])}">
      <xsl:if test="count(. | $heads) = count($heads)"><xsl:attribute name="class">t head</xsl:attribute></xsl:if>
      <xsl:value-of select="normalize-space(a[1])"/>
    </span>
  </xsl:template>

  <xsl:template match="cl | koord | lv | vf | lk | mf | rk | nf" priority="2">
    <xsl:param name="heads" select="/.."/>
    <xsl:if test="preceding-sibling::*[1]"><xsl:text> </xsl:text></xsl:if>
    <span class="c {name()}">
      <xsl:call-template name="label"/>
      <xsl:apply-templates select="*"><xsl:with-param name="heads" select="$heads"/></xsl:apply-templates>
    </span>
  </xsl:template>

  <xsl:template match="*[@f and @h]" priority="1">
    <xsl:param name="heads" select="/.."/>
    <!-- Without @head, the head is the token that has the head lemma; on a vc, the verb without its particle. -->
    <xsl:variable name="h" select="concat(substring-before(self::pp/@h, ':'), self::*[not(self::pp)]/@h)"/>
    <xsl:variable name="named" select="self::*[not(@head)]//t[normalize-space(a[3]) = $h]"/>
    <xsl:variable name="own" select="$named[count(.. | current()) = 1]"/>
    <xsl:variable name="verb" select="self::vc[not(@head | $named)]//t[normalize-space(a[3])]
        [normalize-space(a[3]) = substring($h, string-length($h) - string-length(normalize-space(a[3])) + 1)]"/>
    <xsl:variable name="n" select="number(@head)"/>
    <xsl:variable name="head" select="(descendant::t[$n] | $own | $named[not($own)] | $verb)[1]"/>
    <!-- To mark the head of a single word tells nothing, and would make most of the page bold. -->
    <xsl:variable name="long" select="boolean(descendant::t[2])"/>
    <xsl:variable name="use">
      <xsl:choose>
        <xsl:when test="self::ap and contains(@f, '|attr|')"> attr</xsl:when>
        <xsl:when test="self::ap and contains(@f, '|pred|')"> pred</xsl:when>
        <xsl:when test="self::np and contains(@agr, 'Gen:')
            and not(contains(@agr, 'Nom:') or contains(@agr, 'Dat:') or contains(@agr, 'Akk:'))"> gen</xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:if test="preceding-sibling::*[1]"><xsl:text> </xsl:text></xsl:if>
    <span class="p {local-name()}{$use}">
      <xsl:call-template name="label"/>
      <xsl:apply-templates select="*"><xsl:with-param name="heads" select="$heads | $head[$long]"/></xsl:apply-templates>
    </span>
  </xsl:template>

  <xsl:template match="*">
    <xsl:param name="heads" select="/.."/>
    <xsl:if test="preceding-sibling::*[1]"><xsl:text> </xsl:text></xsl:if>
    <xsl:apply-templates select="*"><xsl:with-param name="heads" select="$heads"/></xsl:apply-templates>
  </xsl:template>

  <xsl:template name="label">
    <sub data-c="{local-name()}">
      <xsl:if test="@h">
        <xsl:variable name="f" select="concat('‹', @h, '›', translate(@f, '|', ' '))"/>
        <xsl:variable name="agr" select="string(@agr)"/>
        <xsl:attribute name="data-f"><xsl:value-of select="normalize-space($f)"/></xsl:attribute>
        <xsl:attribute name="title">
          <xsl:value-of select="normalize-space(concat($f, translate($agr, '|', ' '), @rule))"/>
        </xsl:attribute>
        <xsl:if test="$agr">
          <xsl:variable name="cases">
            <xsl:if test="contains($agr, 'Nom')">/Nom</xsl:if><xsl:if test="contains($agr, 'Gen')">/Gen</xsl:if>
            <xsl:if test="contains($agr, 'Dat')">/Dat</xsl:if><xsl:if test="contains($agr, 'Akk')">/Akk</xsl:if>
          </xsl:variable>
          <xsl:variable name="genders">
            <xsl:if test="contains($agr, ':M')">/M</xsl:if><xsl:if test="contains($agr, ':F')">/F</xsl:if>
            <xsl:if test="contains($agr, ':N')">/N</xsl:if>
          </xsl:variable>
          <xsl:variable name="numbers">
            <xsl:if test="contains($agr, 'Sg')">/Sg</xsl:if><xsl:if test="contains($agr, 'Pl')">/Pl</xsl:if>
          </xsl:variable>
          <xsl:attribute name="data-a">
            <xsl:value-of select="concat(substring($cases, 2), ' ', substring($genders, 2), ' ', substring($numbers, 2))"/>
          </xsl:attribute>
        </xsl:if>
      </xsl:if>
    </sub>
  </xsl:template>

  <!-- Around the sentences. -->

  <xsl:template match="pages" mode="index">
    <main>
      <p><xsl:value-of select="format-number(page[last()]/@last, '#,##0')"/> sentences on
        <xsl:value-of select="count(page)"/> pages</p>
      <table>
        <tr><th>Page</th><th>Sentences</th><th>Begins with</th></tr>
        <xsl:for-each select="page">
          <tr>
            <td><a href="{@href}">Page&#160;<xsl:value-of select="position()"/></a></td>
            <td><xsl:value-of select="@from"/> – <xsl:value-of select="@to"/></td>
            <td lang="de"><xsl:value-of select="."/></td>
          </tr>
        </xsl:for-each>
      </table>
    </main>
  </xsl:template>

  <xsl:template name="links">
    <xsl:if test="$index">
      <nav>
        <xsl:if test="$previous"><a rel="prev" href="{$previous}">← Previous</a></xsl:if>
        <a href="{$index}">All pages</a>
        <xsl:if test="$next"><a rel="next" href="{$next}">Next →</a></xsl:if>
      </nav>
    </xsl:if>
  </xsl:template>

  <xsl:template name="switches">
    <xsl:call-template name="switch">
      <xsl:with-param name="list" select="concat(
          'brackets=Phrases;clauses=Clauses and fields;heads=Heads;features=Features;agreement=Agreement;',
          'tags=Tags and lemmas;tree=As a tree;aps=Attributive and predicative APs;genitives=Genitive NPs;')"/>
    </xsl:call-template>
  </xsl:template>

  <!-- The boxes are siblings of <main>, so that plain CSS can ask whether they are ticked. -->
  <xsl:template name="switch">
    <xsl:param name="list"/>
    <xsl:variable name="name" select="substring-before($list, '=')"/>
    <xsl:if test="$name">
      <input type="checkbox" id="show-{$name}">
        <xsl:if test="contains(concat(' ', translate($show, ',', ' '), ' '), concat(' ', $name, ' '))">
          <xsl:attribute name="checked">checked</xsl:attribute>
        </xsl:if>
      </input>
      <label for="show-{$name}"><xsl:value-of select="substring-after(substring-before($list, ';'), '=')"/></label>
      <xsl:call-template name="switch"><xsl:with-param name="list" select="substring-after($list, ';')"/></xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="legend">
    <aside>
      <p>
        <span class="p np"><sub data-c="np"/>noun</span>, <span class="p pp"><sub data-c="pp"/>prepositional</span>,
        <span class="p ap"><sub data-c="ap"/>adjective</span> and <span class="p advp"><sub data-c="advp"/>adverb</span>
        phrase; <span class="p vc"><sub data-c="vc"/>verb complex</span>; the <span class="head">head</span> of a longer phrase.
        Point at a label for all its readings, at a word for its tag and lemma.
      </p>
      <p class="on-clauses"><span class="c cl"><sub data-c="cl"/>clause</span> with the fields
        <b>vf</b> Vorfeld, <b>lk</b> left bracket, <b>mf</b> Mittelfeld, <b>rk</b> right bracket, <b>nf</b> Nachfeld,
        <b>koord</b> conjunction, <b>lv</b> left dislocation.</p>
      <p class="on-features">After the label: ‹head lemma›, then features such as <b>attr</b> attributive,
        <b>pred</b> predicative, <b>vder</b> from a verb, <b>ne</b> name, <b>pron</b> pronoun, <b>meas</b> measure,
        <b>coord</b> coordination, <b>norm</b> nothing special.</p>
      <p class="on-agreement">Agreement: the cases, genders and numbers that are still possible. A slash means that
        the text leaves it open.</p>
      <p class="on-aps"><span class="attr">Attributive AP</span>, <span class="pred">predicative AP</span>.</p>
      <p class="on-genitives"><span class="gen">Genitive NP</span>: it has no reading in another case.</p>
    </aside>
  </xsl:template>

  <xsl:template name="style">
    <style>
body { max-width: 66rem; margin: 0 auto; padding: 1rem 1.5rem 3rem; color: #1c1c1c; background: #fff;
  font: 15px/1.5 system-ui, sans-serif; }
header { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; }
h1 { font-size: 1.5rem; margin: .5rem 0; overflow-wrap: anywhere; }
h2 { font-size: .95rem; font-weight: normal; margin: 1.6rem 0 .4rem; padding-bottom: .2rem; border-bottom: 1px solid #999;
  break-after: avoid; }
h2 span { margin-left: .7em; } h2 small { color: #666; }
hr { border: 0; margin: .7rem 0; } h2 + hr { display: none; }
a { color: #1a55a0; } nav a { margin-left: 1.2em; } footer { margin-top: 2rem; text-align: right; }
table { border-collapse: collapse; } th, td { text-align: left; vertical-align: top; padding: .3rem 1.5rem .3rem 0; }
tr { border-bottom: 1px solid #ddd; }
input { position: absolute; opacity: 0; }
label { display: inline-block; margin: 0 .3rem .3rem 0; padding: .1rem .55rem; border: 1px solid #aaa; border-radius: 1rem;
  font-size: .82rem; cursor: pointer; user-select: none; }
label::before { content: "☐ "; } :checked + label::before { content: "☑ "; }
:checked + label { background: #e8eff8; border-color: #1a55a0; } :focus-visible + label { outline: 2px solid #1a55a0; }
aside { margin: .4rem 0 1rem; padding: .4rem .8rem; background: #f6f6f3; font-size: .85rem; } aside p { margin: .2rem 0; }
aside p[class] { display: none; }
#show-clauses:checked ~ aside .on-clauses, #show-features:checked ~ aside .on-features, #show-aps:checked ~ aside .on-aps,
#show-agreement:checked ~ aside .on-agreement, #show-genitives:checked ~ aside .on-genitives { display: block; }
body:not(:has(main .cl)) :is([for="show-clauses"], #show-clauses, .on-clauses) { display: none !important; }

.s { display: flex; gap: .8rem; align-items: baseline; padding: .35rem 0; border-bottom: 1px solid #eee; break-inside: avoid; }
.s:target { background: #fffbe0; }
.s a { flex: 0 0 4.5rem; color: #666; font-size: .75rem; text-decoration: none; overflow-wrap: anywhere; }
.s p { margin: 0; min-width: 0; font: 1.1rem/1.85 Charter, Cambria, Georgia, serif; overflow-wrap: break-word; }
.p { --ink: #555; } .np { --ink: #1a55a0; } .pp { --ink: #1d7042; } .ap { --ink: #9c4a00; } .vc { --ink: #a3203f; }
.advp { --ink: #6b3fa0; } .c { --ink: #6e6e6e; }
.p::before, .p::after, .c::before, .c::after, sub { color: var(--ink); font-family: system-ui, sans-serif; }
.p::before { content: "["; } .p::after { content: "]"; } .c::before { content: "("; } .c::after { content: ")"; }
.cl::before { content: "{"; } .cl::after { content: "}"; }
sub { margin-right: .25em; font-size: .62em; line-height: 0; cursor: help; }
sub::before { content: attr(data-c); font-weight: 500; } .p > sub::before { text-transform: uppercase; }
#show-heads:checked ~ * .head { font-weight: bold; }
#show-features:checked ~ main [data-f]::after { content: " " attr(data-f); }
#show-agreement:checked ~ main [data-a]::after { content: " " attr(data-a); }
#show-features:checked ~ #show-agreement:checked ~ main [data-a]::after { content: " " attr(data-f) " · " attr(data-a); }
#show-tags:checked ~ main .t { display: inline-block; line-height: 1.3; margin-bottom: .5em; vertical-align: top; }
#show-tags:checked ~ main .t::after { content: attr(title); display: block; width: min-content; padding-right: .4em;
  color: #666; font: .62em/1.2 system-ui, sans-serif; }
#show-tags:checked ~ main p { line-height: 1.3; }
#show-aps:checked ~ * :is(.attr, .pred), #show-genitives:checked ~ * .gen { padding-bottom: .15em; }
#show-aps:checked ~ * .attr { background: #ffe9cf; border-bottom: 2px dotted #9c4a00; }
#show-aps:checked ~ * .pred { background: #d9f2ee; border-bottom: 4px double #0b6b5e; }
#show-genitives:checked ~ * .gen { background: #fff3a3; outline: 1px solid #6b5b00; font-style: italic; }
#show-brackets:checked ~ #show-tree:checked ~ main .p, #show-clauses:checked ~ #show-tree:checked ~ main .c {
  display: block; margin: .15em 0; padding-left: 1.6em; text-indent: -1.3em; border-left: 2px solid var(--ink); line-height: 1.4; }
#show-tree:checked ~ main .t { text-indent: 0; }
#show-tree:checked ~ main :is(.p, .c)::before, #show-tree:checked ~ main :is(.p, .c)::after,
#show-brackets:not(:checked) ~ main .p::before, #show-brackets:not(:checked) ~ main .p::after,
#show-clauses:not(:checked) ~ main .c::before, #show-clauses:not(:checked) ~ main .c::after { content: none; }
#show-tree:checked ~ main sub { vertical-align: baseline; margin-right: .6em; }
#show-brackets:not(:checked) ~ main .p > sub, #show-clauses:not(:checked) ~ main .c > sub { display: none; }
@media screen { .s { content-visibility: auto; contain-intrinsic-size: auto 3rem; } }
@media print { body { max-width: none; padding: 0; } label, nav { display: none; } .s p { font-size: 11pt; } }
</style>
  </xsl:template>
</xsl:stylesheet>
