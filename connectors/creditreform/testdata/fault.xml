<env:Envelope xmlns:env="http://www.w3.org/2003/05/soap-envelope">
<env:Header/>
<env:Body>
<env:Fault>
<env:Code><env:Value>env:Receiver</env:Value></env:Code>
<env:Reason><env:Text xml:lang="en">FaultMsg</env:Text></env:Reason>
<env:Detail>
<ns2:servicefault xmlns:ns2="https://onlineservice.creditreform.de/webservice/0520-0018">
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
    <ns2:technicalerror>false</ns2:technicalerror>
    <ns2:errorkey><ns2:key>ER-1</ns2:key><ns2:designation>Fehler</ns2:designation></ns2:errorkey>
    <ns2:fault><ns2:errorkey><ns2:key>ER-22</ns2:key><ns2:designation>zu lang</ns2:designation></ns2:errorkey><ns2:errorfield>street</ns2:errorfield></ns2:fault>
  </ns2:body>
</ns2:servicefault>
</env:Detail>
</env:Fault>
</env:Body>
</env:Envelope>
