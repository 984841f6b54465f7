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
	// needs are the placeholders that a template must use, and offers those that it may.
	needs, offers []string
}

var declarationFields = []string{"received_at", "declarant", "address", "customer_number", "contract", "reason"}

var kinds = map[Kind]kindInfo{
	TerminationReceived: {required: true, needs: append([]string{"timing", "last_day"}, declarationFields...), offers: []string{"reference"}},
	WithdrawalReceived:  {required: true, needs: declarationFields, offers: []string{"reference"}},
	ContractEnds:        {required: true, needs: []string{"contract", "last_day"}, offers: []string{"received_at", "reference"}},
	DebitAnnounced:      {required: true, needs: []string{"amount", "day", "mandate_reference", "creditor_id"}, offers: []string{"account", "purpose"}},
	DebitReturned:       {needs: []string{"amount"}, offers: []string{"purpose", "fee", "reason"}},
	RequestApproved:     {needs: []string{"request"}, offers: []string{"requested_at"}},
	RequestDeclined:     {needs: []string{"request"}, offers: []string{"requested_at", "reason"}},
	RequestFailed:       {needs: []string{"request"}, offers: []string{"requested_at", "reason"}},
	BillIssued:          {needs: []string{"number"}, offers: []string{"amount", "date", "due_on"}},
	BankAccountChanged:  {warning: true, needs: []string{"change"}, offers: []string{"changed_at"}},
	EmailChanged:        {warning: true, needs: []string{"change"}, offers: []string{"changed_at"}},
	AccessChanged:       {warning: true, needs: []string{"change"}, offers: []string{"changed_at"}},
	activationCode:      {needs: []string{"code"}, offers: []string{"expires_at"}},
	frame:               {needs: []string{"title", "body"}, offers: []string{"name", "sender"}},
}
