<env:Envelope xmlns:env="http://www.w3.org/2003/05/soap-envelope">
<env:Header/>
<env:Body>
<ns2:reportResponse xmlns:ns2="https://onlineservice.creditreform.de/webservice/0600-0021">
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
    <ns2:referencenumber>700001</ns2:referencenumber>
    <ns2:identificationnumber>09999990000101</ns2:identificationnumber>
    <ns2:creationtime>2024-05-06T09:29:59.985+02:00</ns2:creationtime>
    <ns2:producttype><ns2:key>PRTY-4</ns2:key><ns2:designation>Produkt</ns2:designation></ns2:producttype>
    <ns2:reportlanguage>de</ns2:reportlanguage>
    <ns2:negativereport>false</ns2:negativereport>
    <ns2:provider>Creditreform Musterstadt</ns2:provider>
    <ns2:reportdata>
      <ns2:companyidentification>
        <ns2:identificationnumber>09999990000101</ns2:identificationnumber>
        <ns2:status><ns2:key>PEST-1</ns2:key><ns2:designation>aktiv</ns2:designation></ns2:status>
        <ns2:companyname>Korn &amp; Söhne AG</ns2:companyname>
        <ns2:street>Mühlweg</ns2:street>
        <ns2:housenumber>7</ns2:housenumber>
        <ns2:housenumberaffix>b</ns2:housenumberaffix>
        <ns2:postcode>12345 </ns2:postcode>
        <ns2:city>Musterstadt</ns2:city>
        <ns2:country><ns2:key>DE</ns2:key><ns2:designation>Deutschland</ns2:designation></ns2:country>
        <ns2:phone/>
        <ns2:fax><ns2:countrycode>+49</ns2:countrycode><ns2:diallingcode>123</ns2:diallingcode><ns2:phonenumber>457</ns2:phonenumber></ns2:fax>
      </ns2:companyidentification>
      <ns2:taxdata/>
      <ns2:trafficlightsolvency>
        <ns2:colour><ns2:key>TL-10</ns2:key><ns2:designation>grün</ns2:designation><ns2:grade>10</ns2:grade></ns2:colour>
        <ns2:solvencyindexrange>100-249</ns2:solvencyindexrange>
        <ns2:meaning>erfunden</ns2:meaning>
        <ns2:probabilityofdefaultrange>0,0 % - 0,9 %</ns2:probabilityofdefaultrange>
        <ns2:probabilityofdefaultcompaniesaverage>1.31</ns2:probabilityofdefaultcompaniesaverage>
      </ns2:trafficlightsolvency>
    </ns2:reportdata>
  </ns2:body>
</ns2:reportResponse>
</env:Body>
</env:Envelope>
