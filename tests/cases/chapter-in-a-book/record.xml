<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>Introduction</title></titleInfo>
  <genre>info:eu-repo/semantics/bookPart</genre>
  <relatedItem type="host">
    <titleInfo><title>Handbook of Dragon Hoards</title></titleInfo>
    <name><namePart>Exampleton, Ada</namePart><role><roleTerm>edt</roleTerm></role></name>
    <name><namePart>Madeup, Gus</namePart></name>
    <originInfo><publisher>Mirage Press</publisher><dateIssued>2019</dateIssued></originInfo>
    <identifier type="isbn">0-00-000001-9</identifier>
    <relatedItem type="series">
      <titleInfo><title>Handbooks of Nothing</title><partNumber>7</partNumber></titleInfo>
    </relatedItem>
  </relatedItem>
</mods>
