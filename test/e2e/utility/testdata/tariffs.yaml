# Invented divisions, tariffs and market partners.
divisions:
  - code: ST
    name: Strom
    unit: kWh
    supplierKey: SW-STROM
    gridOperator: 9900000000001
    gridOperatorsByPostalCode:
      049: 9900000000049
      04998: 9900000004998
  - code: 07
    name: Fernwärme
    unit: MWh
  - code: GA
    name: Gas
    supplierKey: SW-GAS
    gridOperator: 9800000000002

tariffs:
  - code: STROM-H
    division: ST
    name: Grundversorgung
    customerKind: NATURAL
    basicSupply: true
    yearlyBasePrice: 144.50
    centsPerUnit: 32.91
    registers: ["1-1:1.8.0"]
  - code: 0815
    division: ST
    name: Öko & Nacht
    description: Günstiger von 22 bis 6 Uhr
    offeredFrom: 01.01.2020
    registers: ["1-1:1.8.1", "1-1:1.8.2"]
    billingFields:
      Ökozuschlag: 0.50
  - code: ALT
    division: ST
    offeredUntil: 2019-12-31
  - code: FW
    division: 07
    customerKind: LEGAL
    yearlyBasePrice: 1250.00
  - code: GAS
    division: GA
  - code: JAHR
    division: ST
    customerKind: NATURAL
    minimumTerm: 12 Monate
    noticePeriod: 1 month
    centsPerUnit: 30
    centsPerUnitByRegister:
      "1-1:1.8.2": 22.5
