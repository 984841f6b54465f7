package notice

// Kind is a value of the schema's NoticeKind. It is stored, so a released one never changes.
type Kind string

// The kinds of notice.
const (
	TerminationReceived Kind = "TERMINATION_RECEIVED"
	WithdrawalReceived  Kind = "WITHDRAWAL_RECEIVED"
	ContractEnds        Kind = "CONTRACT_ENDS"
	DebitAnnounced      Kind = "DEBIT_ANNOUNCED"
	DebitReturned       Kind = "DEBIT_RETURNED"
	RequestApproved     Kind = "REQUEST_APPROVED"
	RequestDeclined     Kind = "REQUEST_DECLINED"
	RequestFailed       Kind = "REQUEST_FAILED"
	BillIssued          Kind = "BILL_ISSUED"
	BankAccountChanged  Kind = "BANK_ACCOUNT_CHANGED"
	EmailChanged        Kind = "EMAIL_CHANGED"
	AccessChanged       Kind = "ACCESS_CHANGED"
)

// These have a template, but are no notices.
const (
	activationCode Kind = "ACTIVATION_CODE"
	// frame is the greeting and signature around each mailed text.
	frame Kind = "MAIL"
)

type kindInfo struct {
	// required notices are demanded by law or by the SEPA rules.
	required bool
	// warning notices go to every address of the person, since one may be an intruder's.
	warning bool
	// requiredFields are the placeholders that a template must use, and optionalFields those that it may use.
	requiredFields, optionalFields []string
}

var declarationFields = []string{"received_at", "declarant", "address", "customer_number", "contract", "reason"}

var kinds = map[Kind]kindInfo{
	TerminationReceived: {required: true, requiredFields: append([]string{"timing", "last_day"}, declarationFields...), optionalFields: []string{"reference"}},
	WithdrawalReceived:  {required: true, requiredFields: declarationFields, optionalFields: []string{"reference"}},
	ContractEnds:        {required: true, requiredFields: []string{"contract", "last_day"}, optionalFields: []string{"received_at", "reference"}},
	DebitAnnounced:      {required: true, requiredFields: []string{"amount", "day", "mandate_reference", "creditor_id"}, optionalFields: []string{"account", "purpose"}},
	DebitReturned:       {requiredFields: []string{"amount"}, optionalFields: []string{"purpose", "fee", "reason"}},
	RequestApproved:     {requiredFields: []string{"request"}, optionalFields: []string{"requested_at"}},
	RequestDeclined:     {requiredFields: []string{"request"}, optionalFields: []string{"requested_at", "reason"}},
	RequestFailed:       {requiredFields: []string{"request"}, optionalFields: []string{"requested_at", "reason"}},
	BillIssued:          {requiredFields: []string{"number"}, optionalFields: []string{"amount", "date", "due_on"}},
	BankAccountChanged:  {warning: true, requiredFields: []string{"change"}, optionalFields: []string{"changed_at"}},
	EmailChanged:        {warning: true, requiredFields: []string{"change"}, optionalFields: []string{"changed_at"}},
	AccessChanged:       {warning: true, requiredFields: []string{"change"}, optionalFields: []string{"changed_at"}},
	activationCode:      {requiredFields: []string{"code"}, optionalFields: []string{"expires_at"}},
	frame:               {requiredFields: []string{"title", "body"}, optionalFields: []string{"name", "sender"}},
}
