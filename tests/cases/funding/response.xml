<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
<responseDate>2025-01-01T00:00:00Z</responseDate>
<request verb="ListRecords">https://ir.atlantis.example/oai</request>
<ListRecords>
<record><header><identifier>oai:ir.atlantis.example:1</identifier><datestamp>2024-01-01</datestamp></header><metadata>
<resource xmlns="http://datacite.org/schema/kernel-4">
  <identifier identifierType="DOI">10.5555/f.1</identifier>
  <titles><title>One funder by its DOI</title></titles>
  <publicationYear>2021</publicationYear>
  <resourceType resourceTypeGeneral="JournalArticle"/>
  <fundingReferences>
    <fundingReference>
      <funderName>Commission européenne</funderName>
      <funderIdentifier funderIdentifierType="Crossref Funder ID">501100000780</funderIdentifier>
      <awardNumber>700 001</awardNumber><awardTitle>Hoards of Europe</awardTitle>
    </fundingReference>
  </fundingReferences>
</resource>
</metadata></record>
<record><header><identifier>oai:ir.atlantis.example:2</identifier><datestamp>2024-01-01</datestamp></header><metadata>
<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:title>The same grant by its code</dc:title><dc:type>Article</dc:type><dc:date>2021</dc:date>
  <dc:relation>info:eu-repo/grantAgreement/EC/H2020/700001/EU</dc:relation>
</dc>
</metadata></record>
<record><header><identifier>oai:ir.atlantis.example:3</identifier><datestamp>2024-01-01</datestamp></header><metadata>
<mods xmlns="http://www.loc.gov/mods/v3">
  <titleInfo><title>The same funder by its name</title></titleInfo><genre>article</genre><originInfo><dateIssued>2021</dateIssued></originInfo>
  <note type="funder">European Commission</note>
  <note type="funder">Gold Council [7, 8]</note>
  <note type="project">Fairy gold in practice</note>
</mods>
</metadata></record>
</ListRecords>
</OAI-PMH>
