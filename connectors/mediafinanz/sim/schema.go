package sim

import "strings"

// member is a field of a record, or a function's parameter.
type member struct {
	name, kind         string
	optional, repeated bool
}

// members reads a list of name:kind. A ? after the name makes the member
// optional, a * repeated; the kind is string unless it is given.
func members(list string) []member {
	var parsed []member
	for entry := range strings.FieldsSeq(list) {
		name, kind, typed := strings.Cut(entry, ":")
		if !typed {
			kind = "string"
		}
		parsed = append(parsed, member{
			name:     strings.TrimRight(name, "?*"),
			kind:     kind,
			optional: strings.ContainsAny(name, "?*"),
			repeated: strings.HasSuffix(name, "*"),
		})
	}
	return parsed
}

// records holds the service's structures. With arrays and functions, it
// generates the WSDLs, validates requests and writes answers.
var records = map[string][]member{
	"Auth":              members("partnerId?:integer clientId licenceKey sandbox:boolean"),
	"ClaimIdentifier":   members("invoice? fileNumber?"),
	"DirectPayment":     members("dateOfPayment:date paidAmount:Money"),
	"AdditionalAddress": members("co street postcode city country addressStatus?:integer"),
	"Claim": members(`invoice? type:integer reason originalValue:Money overdueFees:Money returnDebitNoteFees?:Money
		dateOfOrigin:date dateOfLastReminder:date note profile?:integer annotation? contractDate?:date
		originalCreator? catalogReason?:integer catalogText?`),
	"Debtor": members(`id? address firstname lastname company co street postcode city country addressStatus?:integer
		telephone1 telephone2 fax? email dateOfBirth?:date deliveryAddress?:AdditionalAddress`),

	"NewClaimResult":    members("info? errorList?:ArrayOfError fileNumber?"),
	"ClaimStatus":       members("statusCode:integer statusText statusDetails?"),
	"ClaimHistoryEntry": members("time:dateTime subject details?"),
	"ClaimMessage":      members("time:dateTime subject sender text"),
	"ClaimAccountingSummary": members(`totalDebts:Money paid:Money outstanding:Money currentPayout:Money sumPayout:Money
		payoutHistory*:PayoutHistory`),
	"PayoutHistory": members("date:date total:Money payoutNumber"),
	"PayoutSummary": members("payoutNumber payoutDate:date totalPayout:Money"),
	"PayoutClaim": members(`fileNumber invoiceNumber debtorFirstname debtorLastname debtorCompany
		currentDebtorPayment:Money totalDebts:Money outstanding:Money previouslySettled:Money currentlySettled:Money
		currentlySettledOverdueFees:Money currentlySettledOthers:Money currentlySettledBaseClaim:Money
		currentlySettledEncashmentCosts:Money`),

	"ClaimAccountingChanges": members("transactionId fileNumbers:ArrayOfFileNumber"),
	"ClaimStatusChanges":     members("transactionId changes:ArrayOfClaimStatusChange"),
	"ClaimStatusChange": members(`fileNumber invoiceNumber time:dateTime statusCode:integer statusName
		closingReasonCode?:integer closingReasonExplanation? closingReasonNote?`),
	"NewClaimMessages": members("transactionId messages:ArrayOfNewClaimMessage"),
	"NewClaimMessage":  members("time:dateTime fileNumber invoiceNumber text"),
}

// arrays has the kind of each array's items.
var arrays = map[string]string{
	"ArrayOfClaimHistoryEntry": "ClaimHistoryEntry",
	"ArrayOfClaimMessage":      "ClaimMessage",
	"ArrayOfClaimOption":       "string",
	"ArrayOfClaimStatusChange": "ClaimStatusChange",
	"ArrayOfError":             "string",
	"ArrayOfFileNumber":        "string",
	"ArrayOfNewClaimMessage":   "NewClaimMessage",
	"ArrayOfPayoutClaim":       "PayoutClaim",
	"ArrayOfPayoutSummary":     "PayoutSummary",
}

type function struct {
	// arguments are those after auth.
	arguments string
	result    string
	run       func(call) (value, *fault)
}

func (f function) parameters() []member { return members("auth:Auth " + f.arguments) }

const identifier = "claimIdentifier:ClaimIdentifier "

var functions = map[string]function{
	OpBookDirectPayment:         {identifier + "directPayment:DirectPayment", "boolean", onClaim(bookDirectPayment)},
	OpCloseClaim:                {identifier, "boolean", onClaim(closeClaim)},
	OpCommitTransaction:         {"transactionId", "boolean", commitTransaction},
	OpEnableLongTermObservation: {identifier, "boolean", onClaim(enableLongTermObservation)},
	OpGetClaimAccountingChanges: {"", "ClaimAccountingChanges", getClaimAccountingChanges},
	OpGetClaimAccountingSummary: {identifier, "ClaimAccountingSummary", onClaim(getClaimAccountingSummary)},
	OpGetClaimHistory:           {identifier, "ArrayOfClaimHistoryEntry", onClaim(getClaimHistory)},
	OpGetClaimOptions:           {identifier, "ArrayOfClaimOption", onClaim(getClaimOptions)},
	OpGetClaimStatus:            {identifier, "ClaimStatus", onClaim(getClaimStatus)},
	OpGetClaimStatusChanges:     {"", "ClaimStatusChanges", getClaimStatusChanges},
	OpGetMessageHistory:         {identifier, "ArrayOfClaimMessage", onClaim(getMessageHistory)},
	OpGetNewMessages:            {"", "NewClaimMessages", getNewMessages},
	OpGetPayoutClaimList:        {"payoutNumber", "ArrayOfPayoutClaim", getPayoutClaimList},
	OpGetPayoutList:             {"", "ArrayOfPayoutSummary", getPayoutList},
	OpNewClaim:                  {"claim:Claim debtor:Debtor", "NewClaimResult", newClaim},
	OpSendMessage:               {identifier + "message", "boolean", onClaim(sendMessage)},
	OpUpdateAnnotation:          {identifier + "annotation", "boolean", onClaim(updateAnnotation)},
}

// qualify returns a kind's name as the WSDLs and answers write it.
func qualify(kind string) string {
	if kind == "Money" || records[kind] != nil || arrays[kind] != "" {
		return "tns:" + kind
	}
	return "xsd:" + kind
}

const (
	envelopeNamespace = "http://schemas.xmlsoap.org/soap/envelope/"
	encodingNamespace = "http://schemas.xmlsoap.org/soap/encoding/"
	schemaNamespace   = "http://www.w3.org/2001/XMLSchema"
)
