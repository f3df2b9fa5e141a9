<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><nonSort>The </nonSort><title>Theory of wishes?</title><subTitle>Three attempts</subTitle></titleInfo>
  <genre>info:eu-repo/semantics/article</genre>
  <originInfo><dateIssued>2020</dateIssued></originInfo>
</mods>
