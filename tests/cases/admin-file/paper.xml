<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>Shells</title></titleInfo>
  <name ID="n1"><namePart type="family">Exampleton</namePart><namePart type="given">A.</namePart></name>
  <extension>
    <daiList xmlns="info:eu-repo/dai"><identifier IDref="n1" authority="atlantis.example/dai">1</identifier></daiList>
  </extension>
  <genre>info:eu-repo/semantics/article</genre>
  <originInfo><dateIssued>2020</dateIssued></originInfo>
</mods>
