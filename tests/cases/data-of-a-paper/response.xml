<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
<responseDate>2025-01-01T00:00:00Z</responseDate>
<request verb="ListRecords">https://ir.atlantis.example/oai</request>
<ListRecords>
<record><header><identifier>oai:ir.atlantis.example:1</identifier><datestamp>2024-01-01</datestamp></header><metadata>
<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:title>The paper</dc:title><dc:type>Article</dc:type><dc:date>2021</dc:date>
  <dc:identifier>doi:10.5555/paper</dc:identifier>
  <dc:relation>info:eu-repo/semantics/dataset/doi/10.5555/elsewhere</dc:relation>
</dc>
</metadata></record>
<record><header><identifier>oai:ir.atlantis.example:2</identifier><datestamp>2024-01-01</datestamp></header><metadata>
<resource xmlns="http://datacite.org/schema/kernel-4">
  <identifier identifierType="DOI">10.5555/data</identifier>
  <titles><title>Its data</title></titles>
  <publicationYear>2021</publicationYear>
  <resourceType resourceTypeGeneral="Dataset"/>
  <relatedIdentifiers>
    <relatedIdentifier relatedIdentifierType="DOI" relationType="IsReferencedBy">10.5555/PAPER</relatedIdentifier>
    <relatedIdentifier relatedIdentifierType="DOI" relationType="IsSupplementTo">10.5555/other-paper</relatedIdentifier>
    <relatedIdentifier relatedIdentifierType="DOI" relationType="IsVersionOf">10.5555/all-versions</relatedIdentifier>
  </relatedIdentifiers>
</resource>
</metadata></record>
<record><header><identifier>oai:ir.atlantis.example:3</identifier><datestamp>2024-01-01</datestamp></header><metadata>
<resource xmlns="http://datacite.org/schema/kernel-4">
  <identifier identifierType="DOI">10.5555/code</identifier>
  <titles><title>Its code</title></titles>
  <publicationYear>2021</publicationYear>
  <resourceType resourceTypeGeneral="Software"/>
  <relatedIdentifiers>
    <relatedIdentifier relatedIdentifierType="DOI" relationType="IsSupplementTo">10.5555/paper</relatedIdentifier>
    <relatedIdentifier relatedIdentifierType="URL" relationType="IsSupplementTo">https://code.example/tree/1.0</relatedIdentifier>
  </relatedIdentifiers>
</resource>
</metadata></record>
</ListRecords>
</OAI-PMH>
