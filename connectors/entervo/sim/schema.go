package sim

// The documents that a client may send.
var (
	contractShape = group("contractDetail",
		group("contract",
			value("id", inRange(2, 99999)), value("cstmrId40", maxLength(20)), value("cstmrIdSAP", maxLength(50)),
			value("name", maxLength(33)), date("xValidFrom"), date("xValidUntil"), value("filialId", isUint16)),
		group("contractAttributes",
			value("autoBlockDays", isUint16), value("prePayment", isUnsigned), value("discountCash", isUint16),
			value("discount", inRange(0, 3)), value("discountValue", isUnsigned), value("feeType", inRange(0, 3)),
			value("flatFee", isUnsigned), value("vat", isVAT), date("flatFeeCalcUntil"),
			value("flatFeeType", inRange(0, 3)), value("flatFeeCalc", inRange(0, 4)),
			value("flatFeeFirstMonth", inRange(0, 2)), value("flatFeeLastMonth", inRange(0, 2))),
		text("contractno"), value("cntrctId40", maxLength(20)), value("cntrctIdSAP", maxLength(50)), value("productId40", maxLength(20)),
		personShape("person"), addressShape("stdAddr"), personShape("deliveryPerson"), addressShape("deliveryAddr"),
		repeated(group("paymentInfo",
			value("paymentType", inRange(0, 159)),
			group("bankacct",
				text("acctno"), text("bankcode"), text("bankname"), text("sepamandatref"), date("sepamandatdate"),
				value("sepamandatstatus", inRange(0, 3)), value("sepaprenotification", isUint16),
				text("sepaiban"), text("sepabic"), text("sepacreditoridentifier")),
			creditCardShape("ccno1"), creditCardShape("ccno2"),
			addressShape("sepaOwnerAddress"), personShape("sepaOwnerPerson"))),
		value("counting", inRange(1, 9999)), value("present", isUint16), value("status", isUint16), value("delete", inRange(0, 1)),
		value("memo", maxLength(51)), value("userfield1", maxLength(128)), value("userfield2", maxLength(128)), value("userfield3", maxLength(128)),
		value("invoicegroup", isUint16), loyaltyShape,
		group("pooling", repeated(group("poolingDetail",
			value("facility", isUnsigned), value("extCardProfile", isUnsigned), value("maxCounter", isUint16),
			value("presentCounter", isUint16), value("overruns", isUint16), value("maxAssigned", isUint16),
			value("currentlyAssigned", isUint16), value("poolingType", isUint16), value("poolingProfile", isUnsigned)))))

	consumerShape = group("consumerDetail",
		group("consumer",
			value("id", inRange(1, 99998)), value("contractid", inRange(1, 99999)), value("cnsmrId40", maxLength(20)),
			text("name"), date("xValidFrom"), date("xValidUntil"), value("filialId", isUint16)),
		personShape("person"), value("firstName", maxLength(33)), value("surname", maxLength(31)),
		group("identification",
			value("id", isUnsigned), value("ptcptType", isUnsigned), text("cardno"), value("cardclass", isUint16),
			value("identificationType", isUnsigned), date("validFrom"), date("validUntil"),
			group("usageProfile", value("id", isUint16), text("name"), text("description")),
			group("admission",
				value("facility", isUint16), value("mainfacility", isUint16), value("timeprofile", inRange(0, 255)),
				value("timeprofallfty", inRange(0, 1)), value("timeprofadm", inRange(0, 1)),
				value("timeprofchrg", inRange(0, 1)), value("countreserved", inRange(0, 1))),
			value("ignorePresence", isUint16), value("present", oneOf("true", "false")), value("status", isUint16),
			value("ptcptGrpNo", isUint16), value("chrgOvdrftAcct", isUint16)),
		group("consumerAtributes",
			date("productionDate"), value("productionCount", isUint16),
			value("flatFeeFirstCharge", inRange(0, 2)), value("flatFeeLastCharge", inRange(0, 2)),
			value("flatFeeCalc", inRange(0, 4)), date("flatFeeCalcUntil"), value("individualInvoicing", isUint16),
			value("flatRateAmt", isUnsigned), value("flatFeeTax", isVAT), value("flatFeeType", inRange(0, 3)),
			value("invoiceType", inRange(0, 2)), value("minInvoice", isUnsigned), value("maxInvoice", isUnsigned),
			value("creditEntry", isUnsigned)),
		text("displayText"), text("currencyRef"),
		value("limit", isUnsigned), value("limitPerDay", isUnsigned), value("transactionPerDay", isUnsigned),
		value("memo", maxLength(51)), value("status", isUint16), value("delete", inRange(0, 1)), value("ignorePresence", isUint16),
		value("lpn1", maxLength(15)), value("lpn2", maxLength(15)), value("lpn3", maxLength(15)),
		value("userfield1", maxLength(128)), value("userfield2", maxLength(128)), value("userfield3", maxLength(128)), loyaltyShape)

	loyaltyShape = group("loyalty", text("customerId"), value("product", isUnsigned), date("lastbookingdate"))

	saleShape = group("salesTransaction",
		value("contractid", inRange(1, 99999)), value("consumerid", inRange(1, 99999)), value("articleid", isUnsigned),
		value("articleclass", isUint16), text("articlename"), value("quantity", inRange(-1<<31, 1<<31)),
		value("singleprice", isPrice), value("totalamount", isCents),
		value("servicetime", isTime), value("selltime", isTime), value("vattype", isVAT), value("vatamount", isCents),
		value("pointofsale", isUint16), value("extexpmark", inRange(0, 1)), value("extexptime", isTime))

	stayShape = group("bookParkTransaction", transactionShape("entryParkTransaction"), transactionShape("exitParkTransaction"))

	facilityShape = group("contractFreeFacility", date("xValidFrom"), date("xValidUntil"), value("facilityid", isUint16))
)

func personShape(name string) shape {
	return group(name,
		text("salutation"), text("title"), value("firstName", maxLength(33)), text("middleName"), value("surname", maxLength(31)),
		value("gender", oneOf("male", "female")), date("birthday"), text("lang"), text("contractLang"), text("matchCode"),
		value("phone1", maxLength(25)), text("phone2"), text("phone3"), value("fax", maxLength(25)),
		value("email1", maxLength(128)), text("email2"), text("homepage"), text("department"), text("departmentno"))
}

func addressShape(name string) shape {
	return group(name,
		value("street", maxLength(31)), text("houseno"), value("town", maxLength(23)), value("postbox", maxLength(9)),
		text("country"), value("state", maxLength(32)))
}

func creditCardShape(name string) shape {
	return group(name, value("cardtype", isUint16), text("cardno"), text("cardname"), date("cardvaliduntil"))
}

func transactionShape(name string) shape {
	return group(name,
		value("transactionTime", isTime), value("transactionType", inRange(1, 96)),
		value("facilityin", isUint16), value("facilityout", isUint16), value("computer", isUint16), value("device", inRange(1, 999)),
		value("amount", isCents), value("contractid", isUnsigned), value("consumerid", isUnsigned), value("lpn", maxLength(15)))
}
