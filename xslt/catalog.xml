<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets a stylesheet anywhere write <xsl:import href="xmlcorpus:functions.xsl"/>. Give it to Saxon as -catalog:FILE. -->
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <uri name="xmlcorpus:functions.xsl" uri="functions.xsl"/>
  <uri name="xmlcorpus:html.xsl" uri="html.xsl"/>
  <uri name="xmlcorpus:tiger.xsl" uri="tiger.xsl"/>
  <uri name="xmlcorpus:brackets.xsl" uri="brackets.xsl"/>
  <uri name="xmlcorpus:vrt.xsl" uri="vrt.xsl"/>
  <uri name="xmlcorpus:conll.xsl" uri="conll.xsl"/>
  <uri name="xmlcorpus:lexicon.xsl" uri="lexicon.xsl"/>
</catalog>
