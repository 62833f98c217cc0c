<?xml version="1.0" encoding="UTF-8"?>
<!--
  The CSS of html.xsl. A phrase is <span class="p np"><sub/><span>parts</span></span>, a clause or field has the class c,
  and a token t. Whatever has a colour also has a label or a line style of its own.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template name="style">
    <style><![CDATA[
body { max-width: 72rem; margin: 0 auto; padding: 1rem 1.5rem 3rem; color: #1c1c1c; background: #fff;
  font: 15px/1.5 system-ui, sans-serif; }
header { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; }
h1 { font-size: 1.5rem; margin: .5rem 0; overflow-wrap: anywhere; }
h2 { font-size: .95rem; font-weight: normal; margin: 1.6rem 0 0; padding-bottom: .2rem; border-bottom: 1px solid #888;
  break-after: avoid; }
h2 span { margin-left: .7em; } h2 small { color: #666; }
hr { border: 0; margin: .7rem 0; } h2 + hr { display: none; }
a { color: #1a55a0; } nav a { margin-left: 1.2em; } footer { margin-top: 2rem; text-align: right; }
table { border-collapse: collapse; } tr { border-bottom: 1px solid #ddd; }
th, td { text-align: left; vertical-align: top; padding: .3rem 1.5rem .3rem 0; }
td:nth-child(2) { white-space: nowrap; }
form { position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; gap: .1rem 2rem; padding: .4rem 0;
  background: #fff; border-bottom: 1px solid #888; font-size: .85rem; }
form b { display: inline-block; min-width: 2.8rem; margin-right: .4rem; }
label { display: inline-block; margin-right: .7rem; cursor: pointer; user-select: none; }
input { margin: 0 .3rem 0 0; vertical-align: -.1em; accent-color: #1a55a0; }
aside { margin-bottom: .5rem; padding: .3rem .8rem; background: #f6f6f3; color: #444; font-size: .8rem; }
aside p { display: none; margin: .2rem 0; } aside b { color: var(--ink, #1c1c1c); } .columns { display: none; }
body:not(:has(main .cl)) :is(label:has(#show-clauses), .on-clauses) { display: none !important; }

.s { display: flex; gap: .6rem; align-items: baseline; padding: .45rem 0; border-bottom: 1px solid #e6e6e6;
  break-inside: avoid; scroll-margin-top: 6rem; }
.s:target { background: #fffbe0; }
.s a { flex: 0 0 3.6rem; color: #666; font-size: .75rem; text-decoration: none; overflow-wrap: anywhere; }
.s p { flex: 1; min-width: 0; margin: 0; font: 1.15rem/1.9 Charter, Cambria, "Liberation Serif", Georgia, serif;
  overflow-wrap: break-word; }
.p { --ink: #555; } .np { --ink: #1a55a0; } .pp { --ink: #1d7042; } .ap { --ink: #9c4a00; } .vc { --ink: #a3203f; }
.advp { --ink: #6b3fa0; } .c { --ink: #6a6a6a; } .cl { --ink: #222; }
sub { color: var(--ink); font: .6em/0 system-ui, sans-serif; white-space: nowrap; cursor: help; }
sub::before { content: attr(data-c); } .p > sub::before { text-transform: uppercase; }
sub i::after { font-style: normal; } sub i::before, sub i::after, sub::after { margin-left: .4em; }
.cl > sub::before { font-weight: bold; } .cl > sub i::after { content: attr(data-f); font-weight: bold; }
sub[title*="|Nom:"] { --nom: "Nom "; } sub[title*="|Gen:"] { --gen: "Gen "; } sub[title*="|Dat:"] { --dat: "Dat "; }
sub[title*="|Akk:"] { --akk: "Akk "; } sub[title*=":M:"] { --m: " M"; } sub[title*=":F:"] { --f: " F"; }
sub[title*=":N:"] { --n: " N"; } sub[title*=":Sg|"] { --sg: " Sg"; } sub[title*=":Pl|"] { --pl: " Pl"; }
sub:is([title*=":Sg|"], [title*=":Pl|"]) { --readings: var(--nom,) var(--gen,) var(--dat,) var(--akk,) "·"
  var(--m,) var(--f,) var(--n,) " ·" var(--sg,) var(--pl,); }
.inline .t { text-decoration: underline dotted #888; }

/* The switches. */
form:has(#show-phrases:checked) ~ * .on-phrases, form:has(#show-clauses:checked) ~ * .on-clauses,
form:has(#show-heads:checked) ~ * .on-heads, form:has(#show-aps:checked) ~ * .on-aps,
form:has(#show-genitives:checked) ~ * .on-genitives,
form:has(#show-features:checked, #view-table:checked) ~ * .on-features,
form:has(#show-agreement:checked, #view-table:checked) ~ * .on-agreement { display: block; }
form:has(#show-heads:checked) ~ main .head { font-weight: bold; }
form:has(#show-heads:checked) ~ main sub i::before { content: attr(data-h); }
form:has(#show-features:checked) ~ main sub i::after { content: attr(data-f); }
form:has(#show-agreement:checked) ~ main .p > sub::after { content: var(--readings); }
form:has(#show-tags:checked) ~ main {
  .t { display: inline-block; margin-bottom: .5em; line-height: 1.3; vertical-align: top; }
  .t::after { content: attr(title); display: block; width: min-content; padding-right: .4em; color: #666;
    font: .6em/1.2 system-ui, sans-serif; overflow-wrap: normal; }
  p { line-height: 1.3; }
}
form:has(#show-aps:checked) ~ * {
  .attr { padding-bottom: .2em; background-color: #ffe9cf; border-bottom: 2px dashed #9c4a00 !important; }
  .pred { padding-bottom: .2em; background-color: #d3f0ea; border-bottom: 4px double #0b6b5e !important; }
}
form:has(#show-genitives:checked) ~ * .gen { padding-bottom: .2em; background-color: #fff3a3; outline: 1px solid #6b5b00;
  font-style: italic; }
/* What is switched off gives way to its parts, in every view. */
form:has(#show-phrases:not(:checked)) ~ main .p, form:has(#show-clauses:not(:checked)) ~ main .c {
  &::before, &::after, > sub { display: none !important; }
}

/* Labelled brackets, which the table uses too for what lies inside a phrase. */
form:has(#view-brackets:checked) ~ main .p, form:has(#view-table:checked) ~ main .p .p {
  &::before, &::after { color: var(--ink); font-family: system-ui, sans-serif; font-weight: 300; }
  &::before { content: "["; } &::after { content: "]"; }
  > sub { margin-right: .3em; }
}
form:has(#view-brackets:checked) ~ main {
  .cl::before, .cl::after { font-family: system-ui, sans-serif; }
  .cl::before { content: "{"; } .cl::after { content: "}"; } .cl > sub { margin-right: .3em; }
  /* A field is not one more bracket, but the stretch from its tab to the next. */
  .f > sub { margin-right: .45em; padding: .05em .35em; vertical-align: .2em; border: 1px solid #bbb; border-radius: .3em;
    background: #f1f1ee; color: #444; }
  .f > sub::after { content: "\2060"; margin: 0; }
  :is(.lk, .rk) > sub { border-color: #555; font-weight: bold; }
}

/* Trees. A part draws the line to its parent; --first and --last pass through the parts that are switched off. */
body:has(> form #view-tree:checked) { max-width: none; }
form:has(#view-tree:checked) ~ main {
  .s { align-items: start; }
  .s :is(.attr, .pred, .gen) { padding-bottom: 0; }
  .s p { display: flex; font-size: 1.05rem; overflow-x: auto; padding-bottom: .3rem; line-height: 1.3; --line: transparent; }
  .p, .c, :is(.p, .c) > span, .inline { display: contents; }
  span > :not(:first-of-type) { --first: 0; } span > :not(:last-of-type) { --last: 0; }
  sub { align-self: center; padding: 0 .5em; font-size: .64em; line-height: 1.3; text-align: center; }
  sub::before { font-weight: bold; } .f > sub::before { font-weight: normal; }
  sub i::before, .p > sub i::after, sub::after { display: block; margin: 0; }
  .t { display: flex; flex: none; flex-direction: column; align-items: center; position: relative; margin: 0;
    padding: 0 .3em; white-space: nowrap; }
  .t::before { content: ""; flex: 1; min-height: .55rem; border-left: 1px solid var(--line); }
  .t::after { padding: 0; text-align: center; white-space: normal; }
}
form:has(#view-tree:checked):has(#show-phrases:checked) ~ main .p,
form:has(#view-tree:checked):has(#show-clauses:checked) ~ main .c {
  display: flex; flex: none; flex-direction: column;
  &::before { content: ""; align-self: center; height: .55rem; border-left: 1px solid var(--line); }
  > span { display: flex; flex: 1; justify-content: center; margin-top: .3rem; position: relative;
    --line: #8a8a8a; --first: 1; --last: 1; }
  > sub { position: relative; margin-bottom: -.3rem; padding-bottom: .3rem;
    background: linear-gradient(#8a8a8a 0 0) bottom / 1px .3rem no-repeat; }
}
form:has(#view-tree:checked) ~ main :is(.p, .c, .t) {
  print-color-adjust: exact;
  background-image: linear-gradient(to right, transparent calc(var(--first) * 50%),
    var(--line) 0 calc(100% - var(--last) * 50%), transparent 0);
  background-size: 100% 1px; background-repeat: no-repeat;
}

form:has(#view-tree:checked):has(#show-aps:checked) ~ main { .attr { margin-bottom: -2px; } .pred { margin-bottom: -4px; } }

/* The table: a row for each clause and each phrase directly in it, with three columns on the right. */
form:has(#view-table:checked) {
  ~ main, ~ .columns { --head: 10.5rem; --features: 7.5rem; --agreement: 13rem; min-width: 56rem;
    --right: calc(var(--head) + var(--features) + var(--agreement)); }
  ~ .columns { display: grid; grid-template-columns: 1fr var(--head) var(--features) var(--agreement);
    padding-left: 4.2rem; box-sizing: border-box; font-size: .85rem; }
  ~ main {
    .s { border-color: #888; }
    .s p { position: relative; padding-right: var(--right); font-size: 1.05rem; line-height: 1.6rem; }
    :is(.c, .p:not(.p *)) > sub { float: left; width: 2.6rem; margin-left: -2.6rem; font-size: .7rem; line-height: 1.6rem; }
    :is(.cl, .p:not(.p *)) > sub {
      i::before, i::after, &::after { position: absolute; margin: 0; color: #333; font-size: .75rem; overflow: hidden;
        text-overflow: ellipsis; }
      i::before { content: attr(data-h); left: calc(100% - var(--right)); width: calc(var(--head) - .4rem); }
      i::after { content: attr(data-f); left: calc(100% - var(--features) - var(--agreement));
        width: calc(var(--features) - .4rem); }
      &::after { content: var(--readings); left: calc(100% - var(--agreement)); }
    }
    .s .c.cl > sub { display: block; float: none; width: auto; margin: 0 calc(-1 * var(--right)) 0 -.5rem; padding-left: .5rem;
      background: #f1f1ee; font-weight: bold; }
  }
  &:has(#show-phrases:checked) ~ main .p:not(.p *), &:has(#show-clauses:checked) ~ main .c {
    display: block; margin: -1px calc(-1 * var(--right)) -1px 0; padding: 0 var(--right) 0 2.6rem;
    border-block: 1px solid #e6e6e6;
    &.cl { padding-left: .5rem; border-left: 2px solid #555; }
  }
}

@media screen { .s { content-visibility: auto; contain-intrinsic-size: auto 4rem; } }
@media (max-width: 40rem) { body { padding: .5rem; } form { position: static; } .s { display: block; } }
@media print {
  body { max-width: none; padding: 0; } form, nav { display: none; } .s p { font-size: 11pt; }
  /* Paper cannot scroll, so a tree that is too wide goes on in the next line. */
  form:has(#view-tree:checked) ~ main :is(.s p, .s :is(.p, .c) > span) { flex-wrap: wrap; overflow: visible; }
  form:has(#view-tree:checked) ~ main .s :is(.p, .c) { max-width: 100%; }
  form:has(#view-table:checked, #view-tree:checked) ~ :is(main, .columns) { zoom: .72; }
  form:has(#view-table:checked) ~ main .s { break-inside: auto; }
}
]]></style>
  </xsl:template>
</xsl:stylesheet>
