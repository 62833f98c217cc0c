<?xml version="1.0" encoding="UTF-8"?>
<!--
  What corpus.rng cannot say about the XML of xmlcorpus: what must fit together, and the form of sets.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt">
  <let name="names" value="normalize-space(/*/@attributes)"/>
  <let name="declared" value="string-length($names) - string-length(translate($names, ' ', '')) + 1"/>
  <let name="columns" value="$declared * boolean($names) + count(/descendant::t[1]/a) * not($names)"/>
  <let name="fourth-is-set"
       value="contains(substring-before(substring-after(substring-after(substring-after(
           concat($names, ' '), ' '), ' '), ' '), ' '), '/')"/>

  <pattern>
    <rule context="/corpus">
      <assert test="not(@attributes) or starts-with(concat($names, ' '), 'word pos lemma ')">
        attributes="<value-of select="@attributes"/>" must begin with "word pos lemma"</assert>
    </rule>

    <!-- One test for all tokens of a sentence is much quicker than a rule for each token. -->
    <rule context="s">
      <let name="tokens" value="descendant::t"/>
      <let name="uneven" value="$tokens[count(a) != $columns]"/>
      <let name="unset" value="$tokens[$fourth-is-set]/a[4][not(starts-with(normalize-space(), '|')
          and substring(normalize-space(), string-length(normalize-space())) = '|')]"/>
      <assert test="$tokens">&lt;s&gt; has no token</assert>
      <assert test="not($uneven)">the token '<value-of select="normalize-space($uneven/a)"/>' has
        <value-of select="count($uneven[1]/a)"/> columns &lt;a&gt;, but the corpus has <value-of select="$columns"/></assert>
      <assert test="not($tokens[a and not(normalize-space(a))])">a token has no word in its first &lt;a&gt;</assert>
      <assert test="not($unset)">'<value-of select="$unset"/>' of the token '<value-of select="$unset/../a"/>'
        is no set such as |a|b| or |</assert>
    </rule>

    <rule context="np | pp | ap | advp | vc | cl">
      <let name="size" value="count(descendant::t)"/>
      <assert test="$size">&lt;<name/>&gt; has no token</assert>
      <assert test="not(@f) or starts-with(@f, '|') and substring(@f, string-length(@f)) = '|' and not(contains(@f, '||'))">
        f="<value-of select="@f"/>" of &lt;<name/>&gt; is no set such as |a|b| or |</assert>
      <assert test="/s or not(contains(@agr, '...'))">
        agr="<value-of select="@agr"/>" breaks off; only a bare &lt;s&gt;, as printed in papers, may do that</assert>
      <assert test="not(@head) or @head = floor(@head) and @head >= 1 and @head &lt;= $size">
        head="<value-of select="@head"/>" of &lt;<name/>&gt; must be a number from 1 to <value-of select="$size"/>,
        the number of its tokens</assert>
      <assert test="not(self::pp/@h) or contains(@h, ':')">
        h="<value-of select="@h"/>" of &lt;pp&gt; must be adposition:noun, as in wegen:Regen</assert>
    </rule>

    <rule context="koord | lv | vf | lk | mf | rk | nf">
      <assert test="ancestor::*[@f and @h][1][self::cl]">the field &lt;<name/>&gt; must lie in a clause &lt;cl&gt;</assert>
    </rule>
  </pattern>
</schema>
