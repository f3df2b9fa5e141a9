<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>Names</title></titleInfo>
  <name type="personal">
    <namePart type="family">Fictie, van der</namePart><namePart type="given">A.B.</namePart>
    <role><roleTerm type="code">aut</roleTerm><roleTerm type="text">Author</roleTerm></role>
    <role><roleTerm>ILL</roleTerm></role>
    <affiliation>Money Group</affiliation>
  </name>
  <name type="personal">
    <namePart type="family">Verzonnen</namePart><namePart type="given">prof.dr. C. de</namePart>
    <role><roleTerm type="text">Editor</roleTerm></role>
  </name>
  <name type="personal"><namePart>Madeup, Gus, Jr.</namePart></name>
  <name type="personal"><namePart type="family"/></name>
  <name type="corporate">
    <namePart>Bank of Atlantis, Research Desk</namePart>
    <role><roleTerm type="text">Creator</roleTerm></role>
    <role><roleTerm authority="pure/organisationId" type="text">X-1</roleTerm></role>
  </name>
  <name type="personal">
    <namePart type="family">Notreal, Hana</namePart>
    <role><roleTerm type="text">Chief taster</roleTerm></role>
  </name>
  <name type="personal">
    <displayForm>Ivo Samplewood</displayForm>
    <role><roleTerm type="code">ctg</roleTerm></role>
  </name>
  <genre>info:eu-repo/semantics/article</genre>
  <originInfo><dateIssued>2020</dateIssued></originInfo>
</mods>
