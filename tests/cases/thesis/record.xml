<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>Essays on golems</title></titleInfo>
  <name type="personal"><namePart>Notreal, Hana</namePart><role><roleTerm>aut</roleTerm></role></name>
  <name type="personal"><namePart>Exampleton, Ada</namePart><role><roleTerm>ths</roleTerm></role></name>
  <name type="corporate"><namePart>University of Atlantis</namePart><role><roleTerm>dgg</roleTerm></role></name>
  <genre>Local type 7</genre>
  <genre>info:eu-repo/semantics/doctoralThesis</genre>
  <originInfo>
    <place><placeTerm type="text">Poseidonia</placeTerm></place>
    <dateIssued>2020</dateIssued>
    <dateOther type="approved">2020-06-30</dateOther>
  </originInfo>
  <physicalDescription><extent>196 p.</extent></physicalDescription>
  <note type="thesis">With distinction</note>
  <extension><degree xmlns="http://www.ndltd.org/standards/metadata/etdms/1.0/"><name>PhD</name></degree></extension>
  <relatedItem type="series"><titleInfo><title>Atlantis Theses</title><partNumber>12</partNumber></titleInfo></relatedItem>
</mods>
