<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
  xmlns:foaf="http://xmlns.com/foaf/0.1/" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:dcterms="http://purl.org/dc/terms/" xmlns:nereus="http://www.nereus4economics.info/"
  xmlns:xinclude="http://www.w3.org/2001/XInclude"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <foaf:Organization rdf:ID="atlantis.example">
    <rdf:type>info:eu-repo/semantics/institution</rdf:type>
    <foaf:name>University of Atlantis</foaf:name>
    <foaf:name xml:lang="fr">Université de l'Atlantide</foaf:name>
    <dcterms:alternative>UoA</dcterms:alternative>
    <dc:description>A sunken university.</dc:description>
    <foaf:homepage rdf:resource="https://atlantis.example/"/>
    <foaf:homepage xml:lang="fr" rdf:resource="https://atlantis.example/fr/"/>
    <foaf:logo rdf:resource="https://atlantis.example/logo.png"/>
    <foaf:thumbnail rdf:resource="https://atlantis.example/small.png"/>
    <dcterms:spatial xsi:type="dcterms:ISO3166">XA</dcterms:spatial>
    <nereus:departments><rdf:Bag><rdf:li rdf:nodeID="money"/></rdf:Bag></nereus:departments>
    <nereus:repositories><rdf:Bag><rdf:li rdf:nodeID="ir"/></rdf:Bag></nereus:repositories>
    <nereus:usageRepositories><rdf:Bag><rdf:li rdf:nodeID="usage"/></rdf:Bag></nereus:usageRepositories>
    <nereus:contacts><nereus:contact name="Private Desk" e-mail="private@atlantis.example"/></nereus:contacts>
    <nereus:note>A private note on the partner</nereus:note>
  </foaf:Organization>
  <foaf:Organization rdf:nodeID="money">
    <rdf:type>info:eu-repo/semantics/department</rdf:type>
    <foaf:name>Money Group</foaf:name>
    <dcterms:alternative>MG</dcterms:alternative>
    <dc:description xml:lang="en">Counts shells.</dc:description>
    <dc:description xml:lang="de">Zählt Muscheln.</dc:description>
    <foaf:homepage rdf:resource="https://atlantis.example/money"/>
    <nereus:authors><rdf:Bag><rdf:li rdf:nodeID="ada.exampleton"/></rdf:Bag></nereus:authors>
  </foaf:Organization>
  <foaf:Person rdf:nodeID="ada.exampleton">
    <foaf:name>Ada Exampleton</foaf:name>
    <foaf:title>Prof. Dr.</foaf:title>
    <foaf:givenname>Ada</foaf:givenname>
    <foaf:family_name>Exampleton</foaf:family_name>
    <dc:identifier>http://atlantis.example/dai/1</dc:identifier>
    <dc:description><p onclick="x()">Studies <i>shells</i> &amp; <a href="javascript:x()">pearls</a>.</p><script>x()</script><p>Dives.</p></dc:description>
    <foaf:mbox rdf:resource="mailto:ada@atlantis.example"/>
    <foaf:img rdf:resource="https://atlantis.example/ada.jpg"/>
    <foaf:homepage rdf:resource="https://atlantis.example/ada"/>
  </foaf:Person>
  <rdf:Description rdf:nodeID="ir">
    <rdf:type>info:eu-repo/semantics/repository</rdf:type>
    <nereus:oaiBaseURL>http://IR.atlantis.example/oai/</nereus:oaiBaseURL>
    <nereus:oaiMetadataPrefix>didl-mods</nereus:oaiMetadataPrefix>
    <nereus:nativeAccess>https://ir.atlantis.example/</nereus:nativeAccess>
    <nereus:policy>https://ir.atlantis.example/policy</nereus:policy>
    <dc:description>Everything that stayed dry.</dc:description>
    <nereus:neeo-sets><rdf:Bag><rdf:li>economics</rdf:li></rdf:Bag></nereus:neeo-sets>
    <nereus:feed-repec-series><rdf:Bag><rdf:li rdf:nodeID="RePEc:dgr:atlawp"/></rdf:Bag></nereus:feed-repec-series>
    <nereus:not-from-repec-series><rdf:Bag><rdf:li>RePEc:atl:papers</rdf:li></rdf:Bag></nereus:not-from-repec-series>
    <nereus:note>A private note on the repository</nereus:note>
  </rdf:Description>
  <rdf:Description rdf:nodeID="RePEc:dgr:atlawp">
    <rdf:type>info:eu-repo/semantics/series</rdf:type>
    <nereus:template>
Template-type: ReDIF-Series 1.0
Name: Atlantis Working
  Papers
Publisher-name: University of Atlantis
Publisher-homepage: https://atlantis.example/wp
Maintainer-name: Private Desk
Maintainer-Email: private@atlantis.example
Handle: RePEc:dgr:atlawp
    </nereus:template>
    <nereus:sets><rdf:Bag><rdf:li>wp</rdf:li></rdf:Bag></nereus:sets>
  </rdf:Description>
  <rdf:Description rdf:nodeID="usage">
    <rdf:type>info:eu-repo/semantics/usageRepository</rdf:type>
    <nereus:oaiBaseURL>https://usage.atlantis.example/oai</nereus:oaiBaseURL>
    <nereus:oaiMetadataPrefix>neeo-swup</nereus:oaiMetadataPrefix>
  </rdf:Description>
</rdf:RDF>
