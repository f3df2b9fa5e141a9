<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
  <request>https://ir.atlantis.example/oai</request>
  <ListRecords>
    <record>
      <header><identifier>oai:ir.atlantis.example:1</identifier><datestamp>2020-01-01</datestamp></header>
      <metadata>
        <o:dc xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns="http://purl.org/dc/elements/1.1/">
          <title>The &lt;i&gt;Kraken&lt;/i&gt; effect</title>
          <creator>Exampleton, Ada, 1950-</creator>
          <contributor>Professor Gus Madeup</contributor>
          <contributor>University of Atlantis. Dept. of Trade, Tides and Tolls</contributor>
          <subject>Fields of Research::140000 Economics::140210 International Economics</subject>
          <subject>990000</subject>
          <subject>info:eu-repo/classification/jel/F13</subject>
          <description>Includes maps.</description>
          <description>Ships sink, and prices rise with the tide.</description>
          <date>2007-04-02T22:20:25Z</date>
          <date>2005</date>
          <type>Text</type>
          <type>PeerReviewed</type>
          <type>Book chapter</type>
          <identifier>https://ir.atlantis.example/1</identifier>
          <identifier>http://hdl.handle.net/20.500/long-number-1</identifier>
          <identifier>https://ir.atlantis.example/1/kraken.PDF</identifier>
          <language>en_NZ</language>
          <rights>Copyright: the author</rights>
          <rights>http://purl.org/eprint/accessRights/RestrictedAccess</rights>
        </o:dc>
      </metadata>
      <about><rights><rightsReference ref="https://ir.atlantis.example/terms"/></rights></about>
    </record>
    <record>
      <header><identifier>oai:ir.atlantis.example:2</identifier><datestamp>2019-01-01</datestamp></header>
      <metadata>
        <o:dc xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns="http://purl.org/dc/elements/1.1/">
          <title>A.I. for golems</title>
          <type>Oral Presentation</type>
          <identifier>https://x.example/2.html</identifier>
          <identifier>https://ir.atlantis.example/the-longer-one/2</identifier>
          <identifier>https://ir.atlantis.example/items/2</identifier>
        </o:dc>
      </metadata>
    </record>
  </ListRecords>
</OAI-PMH>
