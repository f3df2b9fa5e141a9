<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
  <responseDate>2025-01-01T00:00:00Z</responseDate>
  <request verb="GetRecord">https://ir.atlantis.example/oai</request>
  <GetRecord>
    <record>
      <header>
        <identifier>oai:ir.atlantis.example:1</identifier>
        <datestamp>2020-01-01</datestamp>
        <setSpec>money</setSpec>
      </header>
      <metadata>
        <didl:DIDL xmlns:didl="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:dii="urn:mpeg:mpeg21:2002:01-DII-NS" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <didl:Item>
            <didl:Descriptor><didl:Statement mimeType="application/xml"><dii:Identifier>urn:example:1</dii:Identifier></didl:Statement></didl:Descriptor>
            <didl:Descriptor><didl:Statement mimeType="application/xml"><dcterms:modified>2021-03-16T15:13:40.152997</dcterms:modified></didl:Statement></didl:Descriptor>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/descriptiveMetadata"/></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/xml">
                  <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/">
                    <dc:title>From DC</dc:title>
                  </oai_dc:dc>
                </didl:Resource>
              </didl:Component>
            </didl:Item>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/descriptiveMetadata"/></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/xml">
                  <mods xmlns="http://www.loc.gov/mods/v3">
                    <titleInfo>
                      <title>From MODS</title>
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
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/objectFile"/></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type>info:eu-repo/semantics/publishedVersion</rdf:type></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type>info:eu-repo/semantics/embargoedAccess</rdf:type></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><dii:Identifier>urn:example:1#1</dii:Identifier></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><dc:description>publisher version</dc:description></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><dcterms:available>2031-01-01</dcterms:available></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><dcterms:issued>2020-03</dcterms:issued></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><dcterms:modified>2020-12-29 15:55:55.85+01</dcterms:modified></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/pdf" ref="https://ir.atlantis.example/1/z final [2] 100%.pdf"/>
                <didl:Resource mimeType="Text/HTML; charset=utf-8" ref="https://ir.atlantis.example/1/z.html"/>
              </didl:Component>
            </didl:Item>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/objectFile"/></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/authorVersion"/></didl:Statement></didl:Descriptor>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><dcterms:accessRights> http://purl.org/eprint/accessRights/ClosedAccess </dcterms:accessRights></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/pdf" ref="https://ir.atlantis.example/1/a.pdf"/>
              </didl:Component>
            </didl:Item>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/objectFile"/></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="application/pdf" ref="${bitstream.baseUrl}/lost.pdf"/>
              </didl:Component>
            </didl:Item>
            <didl:Item>
              <didl:Descriptor><didl:Statement mimeType="application/xml"><rdf:type rdf:resource="info:eu-repo/semantics/humanStartPage"/></didl:Statement></didl:Descriptor>
              <didl:Component>
                <didl:Resource mimeType="text/html" ref="https://ir.atlantis.example/1?view#record=1"/>
              </didl:Component>
            </didl:Item>
          </didl:Item>
        </didl:DIDL>
      </metadata>
    </record>
  </GetRecord>
</OAI-PMH>
