<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo type="uniform"><nonSort>Een</nonSort><title>uniforme titel</title></titleInfo>
  <titleInfo xml:lang="en">
    <title>The price of <!-- checked -->fairy
       gold</title>
    <nonSort>The</nonSort>
    <subTitle>a survey</subTitle>
    <partNumber>Part 2</partNumber>
    <partName/>
  </titleInfo>
  <titleInfo type="translated" lang="fre"><nonSort>L'</nonSort><title>or des fées</title></titleInfo>
  <titleInfo type="alternative"><title/></titleInfo>
  <genre>info:eu-repo/semantics/article</genre>
  <originInfo><dateIssued>2020</dateIssued></originInfo>
</mods>
