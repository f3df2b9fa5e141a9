<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>day</title></titleInfo>
  <genre>article</genre>
  <originInfo><dateIssued>1996-11-05T10:00:00Z</dateIssued></originInfo>
</mods>
