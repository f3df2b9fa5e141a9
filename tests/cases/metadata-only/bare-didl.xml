<didl:DIDL xmlns:didl="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:dii="urn:mpeg:mpeg21:2002:01-DII-NS" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <didl:Item>
    <didl:Descriptor><didl:Statement mimeType="application/xml"><dii:Identifier>urn:example:1</dii:Identifier></didl:Statement></didl:Descriptor>
    <didl:Item>
      <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/descriptiveMetadata"/></didl:Statement></didl:Descriptor>
      <didl:Component>
        <didl:Resource mimeType="application/xml">
          <mods xmlns="http://www.loc.gov/mods/v3">
            <titleInfo>
              <title>Only metadata</title>
            </titleInfo>
            <genre>info:eu-repo/semantics/article</genre>
            <originInfo>
              <dateIssued>2020</dateIssued>
            </originInfo>
          </mods>
        </didl:Resource>
      </didl:Component>
    </didl:Item>
  </didl:Item>
</didl:DIDL>
