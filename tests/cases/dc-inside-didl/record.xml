<didl:DIDL xmlns:didl="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:dii="urn:mpeg:mpeg21:2002:01-DII-NS" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <didl:Item>
    <didl:Descriptor>
      <didl:Statement mimeType="application/xml">
        <dii:Identifier>urn:example:1</dii:Identifier>
      </didl:Statement>
    </didl:Descriptor>
    <didl:Item>
      <didl:Descriptor>
        <didl:Statement mimeType="application/xml">
          <rdf:type rdf:resource="info:eu-repo/semantics/descriptiveMetadata"/>
        </didl:Statement>
      </didl:Descriptor>
      <didl:Component>
        <didl:Resource mimeType="application/xml">
          <dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/">
            <dc:title>From DC</dc:title>
            <dc:date>2004-06-30</dc:date>
            <dc:type>Doctoral thesis</dc:type>
            <dc:identifier>http://hdl.handle.net/20.500/1</dc:identifier>
          </dc>
        </didl:Resource>
      </didl:Component>
    </didl:Item>
    <didl:Item>
      <didl:Descriptor>
        <didl:Statement mimeType="application/xml">
          <rdf:type rdf:resource="info:eu-repo/semantics/objectFile"/>
        </didl:Statement>
      </didl:Descriptor>
      <didl:Descriptor>
        <didl:Statement mimeType="application/xml">
          <rdf:type>info:eu-repo/semantics/openAccess</rdf:type>
        </didl:Statement>
      </didl:Descriptor>
      <didl:Component>
        <didl:Resource mimeType="application/pdf" ref="https://ir.atlantis.example/1.pdf"/>
      </didl:Component>
    </didl:Item>
    <didl:Item>
      <didl:Descriptor>
        <didl:Statement mimeType="application/xml">
          <rdf:type rdf:resource="info:eu-repo/semantics/humanStartPage"/>
        </didl:Statement>
      </didl:Descriptor>
      <didl:Component>
        <didl:Resource mimeType="text/html" ref="https://ir.atlantis.example/1"/>
      </didl:Component>
    </didl:Item>
  </didl:Item>
</didl:DIDL>
