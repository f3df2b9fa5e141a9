<?xml version="1.0"?>
<!DOCTYPE oams SYSTEM "oams.dtd">
<oams xmlns="http://www.openarchives.org/sfc/sfc_oams.htm">
  <title>Tides and
    tolls</title>
  <accession date="1999-01-30"/>
  <displayId>http://atlantis.example/abs/7</displayId>
  <fullId>atlantis:sea/7</fullId>
  <author><name>Ada Exampleton</name><organization>University of Atlantis</organization></author>
  <abstract>Tolls follow the tide.</abstract>
  <subject>Tides</subject>
  <comment>12 pages</comment>
  <discovery date="1992-12-06"/>
</oams>
