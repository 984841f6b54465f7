<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<consumerDetail xmlns="http://gsph.sub.com/cust/types">
  <consumer href="/consumers/81,12">
    <id>12</id>
    <contractid>81</contractid>
    <name></name>
    <xValidFrom>2026-01-01+01:00</xValidFrom>
    <xValidUntil>2027-01-01+01:00</xValidUntil>
    <filialId>4100</filialId>
  </consumer>
  <person>
    <firstName>Jörg</firstName>
    <surname>Ufer</surname>
  </person>
  <firstName>Jörg</firstName>
  <surname>Ufer</surname>
  <identification>
    <ptcptType>2</ptcptType>
    <cardno>55012</cardno>
    <cardclass>0</cardclass>
    <identificationType>51</identificationType>
    <validFrom>2026-01-01+01:00</validFrom>
    <validUntil>2027-01-01+01:00</validUntil>
    <usageProfile href="/usageProfile/3">
      <id>3</id>
      <name>Tag</name>
      <description></description>
    </usageProfile>
    <admission/>
    <ignorePresence>0</ignorePresence>
    <present>false</present>
    <status>0</status>
    <ptcptGrpNo>-1</ptcptGrpNo>
    <chrgOvdrftAcct>0</chrgOvdrftAcct>
  </identification>
  <consumerAtributes>
    <productionDate>1970-01-01+01:00</productionDate>
    <productionCount>0</productionCount>
    <flatFeeFirstCharge>0</flatFeeFirstCharge>
    <flatFeeLastCharge>0</flatFeeLastCharge>
    <flatFeeCalc>0</flatFeeCalc>
    <flatFeeCalcUntil>1970-01-01+01:00</flatFeeCalcUntil>
    <individualInvoicing>0</individualInvoicing>
    <flatRateAmt>0</flatRateAmt>
    <flatFeeTax>A</flatFeeTax>
    <invoiceType>0</invoiceType>
  </consumerAtributes>
  <displayText>-1</displayText>
  <limit>750000</limit>
  <memo>Lieferwagen</memo>
  <status>0</status>
  <delete>0</delete>
  <ignorePresence>0</ignorePresence>
  <lpn1>L-U 1</lpn1>
  <lpn2>L-U 2</lpn2>
  <lpn3>L-U 3</lpn3>
</consumerDetail>
