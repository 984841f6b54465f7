<env:Envelope xmlns:env="http://www.w3.org/2003/05/soap-envelope">
<env:Header/>
<env:Body>
<ns2:searchResponse xmlns:ns2="https://onlineservice.creditreform.de/webservice/0600-0021">
  <ns2:header>
    <ns2:communicationlanguage>de</ns2:communicationlanguage>
    <ns2:transmissiontimestamp>2024-05-06T09:30:00.120+02:00</ns2:transmissiontimestamp>
    <ns2:keylistversion>21</ns2:keylistversion>
    <ns2:clientapplicationname>Stadttor</ns2:clientapplicationname>
    <ns2:clientapplicationversion>1</ns2:clientapplicationversion>
    <ns2:useraccount>999000111001</ns2:useraccount>
    <ns2:responseid>00000000-0000-4000-8000-000000000001</ns2:responseid>
  </ns2:header>
  <ns2:body>
    <ns2:hit>
      <ns2:identificationnumber>09999990000101</ns2:identificationnumber>
      <ns2:companyname>Korn &amp; Söhne AG</ns2:companyname>
      <ns2:tradename>Kornladen</ns2:tradename>
      <ns2:street>Mühlweg</ns2:street>
      <ns2:housenumber>7</ns2:housenumber>
      <ns2:housenumberaffix>b</ns2:housenumberaffix>
      <ns2:postcode>12345 </ns2:postcode>
      <ns2:city>Musterstadt</ns2:city>
      <ns2:country><ns2:key>DE</ns2:key><ns2:designation>Deutschland</ns2:designation></ns2:country>
      <ns2:legalform><ns2:key>LEFO-DE-11</ns2:key><ns2:designation>AG</ns2:designation></ns2:legalform>
      <ns2:reportavailable>true</ns2:reportavailable>
      <ns2:operationalstatus><ns2:key>ONST-1</ns2:key><ns2:designation>aktiv</ns2:designation></ns2:operationalstatus>
      <ns2:additionalinformation>false</ns2:additionalinformation>
    </ns2:hit>
    <ns2:hit>
      <ns2:identificationnumber>1011AB555</ns2:identificationnumber>
      <ns2:companyname>Blé SARL</ns2:companyname>
      <ns2:street>RUE DU FOUR 2</ns2:street>
      <ns2:postcode>75001</ns2:postcode>
      <ns2:city>Paris</ns2:city>
      <ns2:country><ns2:key>FR</ns2:key><ns2:designation>Frankreich</ns2:designation></ns2:country>
    </ns2:hit>
    <ns2:morehits>false</ns2:morehits>
  </ns2:body>
</ns2:searchResponse>
</env:Body>
</env:Envelope>
