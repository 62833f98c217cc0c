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

    <rule context="s">
      <assert test="descendant::t[1]">&lt;s&gt; has no token</assert>
    </rule>

    <rule context="t">
      <assert test="count(a) = $columns">the token '<value-of select="normalize-space(a)"/>' has
        <value-of select="count(a)"/> columns &lt;a&gt;, but the corpus has <value-of select="$columns"/></assert>
      <assert test="normalize-space(a) or not(a)">a token has no word in its first &lt;a&gt;</assert>
      <assert test="not($fourth-is-set and a[4][not(starts-with(normalize-space(), '|')
          and contains(concat(normalize-space(), '&#9;'), '|&#9;')) or contains(., '||')])">
        '<value-of select="a[4]"/>' of the token '<value-of select="a"/>' is no set such as |a|b| or |</assert>
    </rule>

    <rule context="koord | lv | vf | lk | mf | rk | nf">
      <assert test="ancestor::*[@f and @h][1][self::cl]">the field &lt;<name/>&gt; must lie in a clause &lt;cl&gt;</assert>
    </rule>

    <!-- The last takes in the categories of a changed grammar. -->
    <rule context="np | pp | ap | advp | vc | cl | *[@f and @h]">
      <let name="size" value="count(descendant::t)"/>
      <assert test="$size">&lt;<name/>&gt; has no token</assert>
      <assert test="not(@f) or starts-with(@f, '|') and substring(@f, string-length(@f)) = '|' and not(contains(@f, '||'))">
        f="<value-of select="@f"/>" of &lt;<name/>&gt; is no set such as |a|b| or |</assert>
      <assert test="/s or not(contains(@agr, '...'))">
        agr="<value-of select="@agr"/>" breaks off; only a bare &lt;s&gt;, as printed in papers, may do that</assert>
      <assert test="not(@head) or @head = floor(@head) and @head >= 1 and @head &lt;= $size">
        head="<value-of select="@head"/>" of &lt;<name/>&gt; must be a number from 1 to <value-of select="$size"/>,
        the number of its tokens</assert>
      <assert test="not(self::pp/@h) or contains(substring(@h, 2, string-length(@h) - 2), ':')">
        h="<value-of select="@h"/>" of &lt;pp&gt; must be adposition:noun, as in wegen:Regen</assert>
    </rule>
  </pattern>
</schema>
