<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>range</title></titleInfo>
  <genre>article</genre>
  <originInfo><dateIssued point="end">1999</dateIssued><dateIssued point="start">1996</dateIssued></originInfo>
</mods>
