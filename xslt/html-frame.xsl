<?xml version="1.0" encoding="UTF-8"?>
<!-- What html.xsl puts around the sentences: switches, legend, and the index of several pages. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:template match="pages" mode="index">
    <main>
      <p><xsl:value-of select="concat(format-number(@last, '#,##0'), ' sentences on ', @count, ' pages')"/></p>
      <table>
        <tr><th>Page</th><th>Sentences</th><xsl:if test="page/@texts"><th>Texts</th></xsl:if><th>Begins with</th></tr>
        <xsl:variable name="has-texts" select="boolean(page/@texts)"/>
        <xsl:for-each select="page">
          <tr>
            <td><a href="{@href}">Page&#160;<xsl:value-of select="@n"/></a></td>
            <td><xsl:value-of select="@from"/>&#160;–&#160;<xsl:value-of select="@to"/></td>
            <xsl:if test="$has-texts"><td><xsl:value-of select="@texts"/></td></xsl:if>
            <td lang="de"><xsl:value-of select="."/></td>
          </tr>
        </xsl:for-each>
      </table>
    </main>
  </xsl:template>

  <xsl:template name="switches">
    <form>
      <div>
        <b>View</b>
        <xsl:call-template name="switch">
          <xsl:with-param name="list" select="'brackets=Brackets;tree=Tree;table=Table;'"/>
          <xsl:with-param name="group" select="'view'"/>
        </xsl:call-template>
      </div>
      <div>
        <b>Highlight</b>
        <xsl:call-template name="switch">
          <xsl:with-param name="list" select="'aps=Attributive and predicative APs;genitives=Genitive NPs;'"/>
        </xsl:call-template>
      </div>
      <div>
        <b>Show</b>
        <xsl:call-template name="switch">
          <xsl:with-param name="list" select="concat('phrases=Phrases;clauses=Clauses and fields;heads=Heads;',
              'features=Features;agreement=Agreement;tags=Tags and lemmas;')"/>
        </xsl:call-template>
      </div>
    </form>
  </xsl:template>

  <xsl:template name="switch">
    <xsl:param name="list"/>
    <xsl:param name="group" select="'show'"/>
    <xsl:variable name="name" select="substring-before($list, '=')"/>
    <xsl:if test="$name">
      <label>
        <input type="checkbox" name="{$group}" id="{$group}-{$name}">
          <xsl:if test="$group = 'view'"><xsl:attribute name="type">radio</xsl:attribute></xsl:if>
          <xsl:if test="$name = $view or contains(concat(' ', translate($show, ',', ' '), ' '), concat(' ', $name, ' '))">
            <xsl:attribute name="checked">checked</xsl:attribute>
          </xsl:if>
        </input>
        <xsl:value-of select="substring-after(substring-before($list, ';'), '=')"/>
      </label>
      <xsl:call-template name="switch">
        <xsl:with-param name="list" select="substring-after($list, ';')"/>
        <xsl:with-param name="group" select="$group"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="legend">
    <aside aria-label="Legend">
      <p class="on-phrases"><b class="np">NP</b> noun phrase, <b class="pp">PP</b> prepositional phrase,
        <b class="ap">AP</b> adjective phrase, <b class="advp">ADVP</b> adverb phrase, <b class="vc">VC</b> verb complex.
        Point at a label for its head, features and readings, at a word for its tag and lemma.</p>
      <p class="on-clauses">Clauses: <b>v1</b> verb first, <b>v2</b> verb second, <b>sub</b> subordinate, <b>rel</b> relative,
        <b>wh</b> indirect question, <b>inf</b> infinitive. Fields: <b>koord</b> conjunction, <b>lv</b> left dislocation,
        <b>vf</b> Vorfeld, <b>lk</b> left bracket, <b>mf</b> Mittelfeld, <b>rk</b> right bracket, <b>nf</b> Nachfeld.</p>
      <p class="on-heads">Heads: the <i>lemma</i> follows the label, and in a longer phrase the <b>word</b> is bold.</p>
      <p class="on-features">Features: <b>attr</b> attributive, <b>pred</b> predicative, <b>vder</b> from a verb,
        <b>ne</b> name, <b>pron</b> pronoun, <b>refl</b> reflexive, <b>meas</b> measure, <b>card</b> number,
        <b>ellip</b> noun left out, <b>coord</b> coordination, <b>noagr</b> parts disagree, <b>norm</b> nothing special.
        Of verbs: <b>fin</b> finite, <b>inf</b> infinitive, <b>part</b> participle, <b>aux</b> auxiliary,
        <b>sep</b> with particle, <b>pres past perf plup fut</b> tense, <b>subj</b> subjunctive, <b>pass</b> passive,
        <b>stat</b> stative passive, <b>neg</b> negated.</p>
      <p class="on-agreement">Agreement: the cases · genders · numbers that are still possible. Not every combination of
        them need be; point at the label for the readings.</p>
      <p class="on-aps"><span class="attr">Attributive AP</span>, <span class="pred">predicative AP</span>.</p>
      <p class="on-genitives"><span class="gen">Genitive NP</span>: it has no reading in another case.</p>
    </aside>
    <div class="columns"><b>Phrase and words</b><b>Head</b><b>Features</b><b>Agreement</b></div>
  </xsl:template>
</xsl:stylesheet>
