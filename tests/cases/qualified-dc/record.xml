<qualifieddc xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">
  <dc:title xml:lang="en">An essay on tolls</dc:title>
  <dcterms:alternative xml:lang="mi">Ngā utu</dcterms:alternative>
  <dcterms:created>2001</dcterms:created>
  <dcterms:valid>2003</dcterms:valid>
  <dcterms:dateAccepted>2004-05</dcterms:dateAccepted>
  <dcterms:abstract>Short.</dcterms:abstract>
  <dc:description>Longer than the abstract.</dc:description>
  <dc:type>http://purl.org/eprint/type/Thesis</dc:type>
  <dc:type>Awarded Doctoral Thesis</dc:type>
  <dc:identifier>Shelf 7</dc:identifier>
  <dc:identifier>https://x.example/7</dc:identifier>
  <dc:identifier>https://x.example/essays/7.htm</dc:identifier>
  <dcterms:isPartOf>Atlantis Theses</dcterms:isPartOf>
  <dcterms:accessRights>Open Access</dcterms:accessRights>
  <dcterms:license>https://creativecommons.org/licenses/by/4.0/</dcterms:license>
</qualifieddc>
