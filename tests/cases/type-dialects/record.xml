<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
  <responseDate>2025-01-01T00:00:00Z</responseDate>
  <request verb="GetRecord">https://ir.atlantis.example/oai</request>
  <GetRecord>
    <record>
      <header>
        <identifier>oai:ir.atlantis.example:1</identifier>
        <datestamp>2020-01-01</datestamp>
      </header>
      <metadata>
        <didl:DIDL xmlns:didl="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:dii="urn:mpeg:mpeg21:2002:01-DII-NS" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <didl:Item>
            <didl:Descriptor><didl:Statement mimeType="application/xml"><dii:Identifier>urn:example:1</dii:Identifier></didl:Statement></didl:Descriptor>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/descriptiveMetadata"/></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/xml">
                  <mods xmlns="http://www.loc.gov/mods/v3">
                    <titleInfo>
                      <title>Dialects</title>
                    </titleInfo>
                    <genre>info:eu-repo/semantics/article</genre>
                    <originInfo>
                      <dateIssued>2020</dateIssued>
                    </originInfo>
                  </mods>
                </didl:Resource>
              </didl:Component>
            </didl:Item>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type resource="info:eu-repo/semantics/objectFile"/></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/pdf" ref="https://ir.atlantis.example/1/1.pdf"/>
              </didl:Component>
            </didl:Item>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type> info:eu-repo/semantics/OBJECTFILE </rdf:type></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/pdf" ref="https://ir.atlantis.example/1/2.pdf"/>
              </didl:Component>
            </didl:Item>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><dip:ObjectType xmlns:dip="urn:mpeg:mpeg21:2005:01-DIP-NS">info:eu-repo/semantics/objectfile</dip:ObjectType></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/pdf" ref="https://ir.atlantis.example/1/3.pdf"/>
              </didl:Component>
            </didl:Item>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type>info:eu-repo/semantics/thumbnail</rdf:type></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="image/png" ref="https://ir.atlantis.example/1/4.png"/>
              </didl:Component>
            </didl:Item>
          </didl:Item>
        </didl:DIDL>
      </metadata>
    </record>
  </GetRecord>
</OAI-PMH>
