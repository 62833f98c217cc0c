<?xml version="1.0" encoding="UTF-8"?>
<!--
  Functions for feature sets and phrases. `xmlcorpus xpath` and extractors have them under the same names.
  Declare xmlns:yac="urn:xmlcorpus:functions" and write <xsl:import href="xmlcorpus:functions.xsl"/>.
-->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:yac="urn:xmlcorpus:functions">

  <!-- In a sheet that has <yac:slices/>: the number of the slice's first sentence, and whether it is the last slice. -->
  <xsl:param name="yac:first" as="xs:integer" select="1"/>
  <xsl:param name="yac:is-last" as="xs:boolean" select="true()"/>

  <!-- Feature sets. As in CQP, a pattern must match a whole member. -->

  <xsl:function name="yac:members" as="xs:string*">
    <xsl:param name="set" as="xs:string?"/>
    <xsl:sequence select="tokenize($set, '\|')[position() gt 1 and position() lt last()]"/>
  </xsl:function>

  <xsl:function name="yac:contains" as="xs:boolean">
    <xsl:param name="set" as="xs:string?"/>
    <xsl:param name="pattern" as="xs:string"/>
    <xsl:sequence select="some $member in yac:members($set) satisfies matches($member, '^(?:' || $pattern || ')$')"/>
  </xsl:function>

  <xsl:function name="yac:matches" as="xs:boolean">
    <xsl:param name="set" as="xs:string?"/>
    <xsl:param name="pattern" as="xs:string"/>
    <xsl:sequence select="let $members := yac:members($set) return
        exists($members) and (every $member in $members satisfies matches($member, '^(?:' || $pattern || ')$'))"/>
  </xsl:function>

  <xsl:function name="yac:unify" as="xs:string">
    <xsl:param name="one" as="xs:string?"/>
    <xsl:param name="other" as="xs:string?"/>
    <xsl:sequence select="string-join(('', yac:members($one)[. = yac:members($other)], ''), '|')"/>
  </xsl:function>

  <xsl:function name="yac:ambiguity" as="xs:integer">
    <xsl:param name="set" as="xs:string?"/>
    <xsl:sequence select="count(yac:members($set))"/>
  </xsl:function>

  <xsl:function name="yac:cases" as="xs:string">
    <xsl:param name="set" as="xs:string?"/>
    <xsl:sequence select="string-join(('Nom', 'Gen', 'Dat', 'Akk')[contains($set, '|' || . || ':')], '|')"/>
  </xsl:function>

  <!-- The columns of all tokens in some nodes, joined by blanks. -->

  <xsl:function name="yac:words" as="xs:string">
    <xsl:param name="nodes" as="node()*"/>
    <xsl:sequence select="string-join($nodes/descendant-or-self::t ! normalize-space(a[1]), ' ')"/>
  </xsl:function>

  <xsl:function name="yac:tags" as="xs:string">
    <xsl:param name="nodes" as="node()*"/>
    <xsl:sequence select="string-join($nodes/descendant-or-self::t ! normalize-space(a[2]), ' ')"/>
  </xsl:function>

  <xsl:function name="yac:lemmas" as="xs:string">
    <xsl:param name="nodes" as="node()*"/>
    <xsl:sequence select="string-join($nodes/descendant-or-self::t ! normalize-space(a[3]), ' ')"/>
  </xsl:function>

  <!-- The head token of each phrase. Without @head, it is the token that has the head lemma. -->
  <xsl:function name="yac:head" as="element()*">
    <xsl:param name="phrases" as="element()*"/>
    <xsl:sequence select="$phrases / (
        if (self::t) then .
        else if (@head) then (let $n := number(@head) return descendant::t[$n])
        else let $h := normalize-space(if (self::pp) then substring-before(@h || ':', ':') else @h) return (
          t[normalize-space(a[3]) eq $h],
          descendant::t[normalize-space(a[3]) eq $h],
          self::vc//t[normalize-space(a[3]) ! (. and ends-with($h, .))]
        )[$h][1])"/>
  </xsl:function>

  <!-- The tokens, phrases and clauses directly inside some nodes, seen through fields and inline elements. -->
  <xsl:function name="yac:parts" as="element()*">
    <xsl:param name="nodes" as="node()*"/>
    <xsl:sequence select="$nodes[not(self::t)]/*/(if (self::t or @f and @h) then . else yac:parts(.))"/>
  </xsl:function>

  <!-- The parts beside a part, in its phrase, clause or sentence, up to a comma, conjunction or full stop. -->

  <xsl:function name="yac:is-stop" as="xs:boolean">
    <xsl:param name="part" as="element()"/>
    <xsl:sequence select="exists($part/self::t[normalize-space(a[1]) = (',', '.', ';', ':', '!', '?')
        or matches(normalize-space(a[2]), '^(KON|CONJ\.Coord)')])"/>
  </xsl:function>

  <xsl:function name="yac:before" as="element()*">
    <xsl:param name="parts" as="element()*"/>
    <xsl:sequence select="$parts / (let $part := .,
        $side := yac:parts(ancestor::*[self::s or @f and @h][1])[. &lt;&lt; $part],
        $stop := $side[yac:is-stop(.)][last()]
        return $side[empty($stop) or . >> $stop])"/>
  </xsl:function>

  <xsl:function name="yac:after" as="element()*">
    <xsl:param name="parts" as="element()*"/>
    <xsl:sequence select="$parts / (let $part := .,
        $side := yac:parts(ancestor::*[self::s or @f and @h][1])[. >> $part],
        $stop := $side[yac:is-stop(.)][1]
        return $side[empty($stop) or . &lt;&lt; $stop])"/>
  </xsl:function>
</xsl:stylesheet>
