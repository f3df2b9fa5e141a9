<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo><title>Subjects</title></titleInfo>
  <genre>interpretive dance</genre>
  <originInfo><dateIssued>2020</dateIssued></originInfo>
  <subject xml:lang="nl"><topic>Schelpen</topic><topic/></subject>
  <subject authority="JEL"><topic>F13 - Trade Policy</topic></subject>
  <classification authorityURI="http://www.aeaweb.org/journal/jel_class_system.html">e52; E58</classification>
  <classification authority="jel">money</classification>
  <classification authorityURI="info:eu-repo/classification/Nbc" displayLabel="Geld">83.50</classification>
  <accessCondition type="info:eu-repo/semantics/openAccess"/>
  <accessCondition type="use and reproduction" xlink:href="https://creativecommons.org/licenses/by/4.0/">Share with credit</accessCondition>
</mods>
