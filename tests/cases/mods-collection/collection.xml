<modsCollection xmlns="http://www.loc.gov/mods/v3">
  <mods>
    <titleInfo><title>First</title></titleInfo>
    <genre>article</genre>
    <originInfo><dateCreated>1999</dateCreated><copyrightDate>1998</copyrightDate></originInfo>
    <location>
      <url>https://ir.atlantis.example/1</url>
      <url access="raw object">https://ir.atlantis.example/get?1</url>
      <url access="preview">https://ir.atlantis.example/1.png</url>
    </location>
    <recordInfo><recordIdentifier>one</recordIdentifier></recordInfo>
  </mods>
  <mods>
    <titleInfo><title>Second</title></titleInfo>
    <genre>Film/Video</genre>
    <identifier type="local">two</identifier>
    <recordInfo><recordCreationDate>20110301</recordCreationDate></recordInfo>
  </mods>
</modsCollection>
