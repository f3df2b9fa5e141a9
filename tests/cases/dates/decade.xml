<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>decade</title></titleInfo>
  <genre>article</genre>
  <originInfo><dateIssued>198-</dateIssued></originInfo>
</mods>
