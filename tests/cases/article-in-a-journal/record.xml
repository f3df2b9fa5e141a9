<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>Kraken risk</title></titleInfo>
  <genre type="info:eu-repo/semantics/article"/>
  <originInfo><publisher>Mirage Press</publisher><dateIssued>2020</dateIssued></originInfo>
  <language><languageTerm type="code">dut</languageTerm><languageTerm type="text">Nederlands</languageTerm></language>
  <language><languageTerm type="text">English</languageTerm></language>
  <abstract xml:lang="en">Ships &lt;b&gt;sink&lt;/b&gt;, "often".</abstract>
  <abstract lang="nld">Schepen zinken.</abstract>
  <abstract/>
  <identifier type="uri">https://doi.org/10.5555/Kraken%5B1%5D.</identifier>
  <identifier type="hdl">20.500/7</identifier>
  <identifier type="doi" invalid="yes">10.5555/old</identifier>
  <relatedItem type="host">
    <titleInfo><title>Review of Mythical Trade</title></titleInfo>
    <genre>info:eu-repo/semantics/book</genre>
    <identifier type="uri">URN:ISSN:00000019</identifier>
    <part>
      <detail type="volume"><number>14</number></detail>
      <detail type="Issue"><number>5</number></detail>
      <extent unit="pages"><start>433</start><end>444</end></extent>
    </part>
  </relatedItem>
  <relatedItem type="references"><titleInfo><title>Something else</title></titleInfo></relatedItem>
</mods>
