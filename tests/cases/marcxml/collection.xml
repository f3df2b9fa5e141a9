<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nab a2200000 a 4500</leader>
    <controlfield tag="001">7</controlfield>
    <datafield tag="024" ind1="7" ind2=" "><subfield code="a">10.5555/marc.7</subfield><subfield code="2">doi</subfield></datafield>
    <datafield tag="024" ind1="7" ind2=" "><subfield code="a">7654321</subfield><subfield code="2">pmid</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Exampleton, Ada,</subfield><subfield code="d">1970-</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Dragon hoards :</subfield><subfield code="b">a ledger /</subfield><subfield code="c">Ada Exampleton.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">Poseidonia :</subfield><subfield code="b">Mirage Press,</subfield><subfield code="c">[2012]</subfield></datafield>
    <datafield tag="536" ind1=" " ind2=" "><subfield code="a">Gold Council</subfield><subfield code="c">12-7</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Madeup, Gus,</subfield><subfield code="4">trl</subfield></datafield>
    <datafield tag="711" ind1="2" ind2=" "><subfield code="a">Hoarders' Days</subfield></datafield>
    <datafield tag="773" ind1="0" ind2=" "><subfield code="t">Journal of Imaginary Money.</subfield><subfield code="g">Vol. 4, no. 1 (2012), p. 5-19</subfield><subfield code="x">0000-0019</subfield></datafield>
    <datafield tag="856" ind1="4" ind2="0"><subfield code="u">https://ir.atlantis.example/record/7/files/hoards.pdf</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 a 4500</leader>
    <controlfield tag="001">8</controlfield>
    <controlfield tag="008">150101s2014    xx            000 0 dut d</controlfield>
    <datafield tag="110" ind1="2" ind2=" "><subfield code="a">Atlantis.</subfield><subfield code="b">Mint</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Schelpengeld.</subfield></datafield>
    <datafield tag="502" ind1=" " ind2=" "><subfield code="b">M.A.</subfield></datafield>
  </record>
</collection>
