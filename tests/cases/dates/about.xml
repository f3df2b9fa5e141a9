<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>about</title></titleInfo>
  <genre>article</genre>
  <originInfo><dateIssued>ca. 1996</dateIssued></originInfo>
</mods>
