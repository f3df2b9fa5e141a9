<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>Identifiers</title></titleInfo>
  <name ID="n1"><namePart>One</namePart></name>
  <name ID="n2"><namePart>Two</namePart></name>
  <name ID="n3"><namePart>Three</namePart></name>
  <name ID="n4"><namePart>Four</namePart></name>
  <name>
    <namePart>Five</namePart>
    <nameIdentifier type="dai-nl">1234567x</nameIdentifier>
    <nameIdentifier type="isni">0000 0000 0000 0028</nameIdentifier>
    <nameIdentifier type="pure/uuid">passed-over</nameIdentifier>
  </name>
  <name>
    <namePart>Six</namePart>
    <nameIdentifier type="orcid">https://orcid.org/my-orcid?orcid=0000-0000-0000-001X</nameIdentifier>
  </name>
  <name><namePart>Seven</namePart><nameIdentifier type="orcid">0000-0000-0000-0011</nameIdentifier></name>
  <identifier type="local">ORCID: /0000-0000-0000-001X/work/1</identifier>
  <extension>
    <daiList xmlns="info:eu-repo/dai">
      <identifier IDref="n1" authority="info:eu-repo/dai/nl">12345678</identifier>
      <identifier IDref="n2" authority="staff.atlantis.example">2</identifier>
      <identifier IDref="n3" authority="http://staff.atlantis.example/">
        3
      </identifier>
      <identifier IDref="n4">http://staff.atlantis.example/4</identifier>
      <identifier IDref="n9">http://staff.atlantis.example/9</identifier>
    </daiList>
  </extension>
  <genre>info:eu-repo/semantics/article</genre>
  <originInfo><dateIssued>2020</dateIssued></originInfo>
</mods>
