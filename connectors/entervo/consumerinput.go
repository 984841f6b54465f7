package entervo

import "github.com/beevik/etree"

// ConsumerInput holds the fields of a consumer to set. The rest are not sent.
// ConsumerDetail and Card give the meaning and entervo's name of each.
type ConsumerInput struct {
	ConsumerID40 *string
	BranchID     *int
	FirstName    *string
	Surname      *string
	MatchCode    *string
	// ValidFrom and ValidUntil must lie within the contract's.
	ValidFrom  Date
	ValidUntil Date

	ParticipantType *ParticipantType
	CardNumber      *string
	CardClass       *int
	CardType        *CardType
	ProfileID       *int
	Admission       Admission
	Present         *bool
	Group           *int
	ChargeOverage   *bool

	Terms             ConsumerTerms
	DisplayText       *string
	Limit             *Amount
	LimitPerDay       *Amount
	Memo              *string
	Status            *Status
	MarkedForDeletion *bool
	PresenceCheck     *PresenceCheck
	Plate1            *string
	Plate2            *string
	Plate3            *string
	UserField1        *string
	UserField2        *string
	UserField3        *string
	Loyalty           *Loyalty
}

// NewConsumer is a consumer to create. It needs a surname.
type NewConsumer struct {
	ContractID int
	// ID asks for a certain id. With 0, entervo picks one.
	ID int
	ConsumerInput
}

// consumerDocument is the wire form of a ConsumerInput. Values that
// entervo keeps in two places are written to both.
type consumerDocument struct {
	ID           int     `wire:"consumer>id,in=1..99998"`
	ContractID   int     `wire:"consumer>contractid,always,in=2..99999"`
	ConsumerID40 *string `wire:"consumer>cnsmrId40,max=20"`
	ValidFrom    Date    `wire:"consumer>xValidFrom"`
	ValidUntil   Date    `wire:"consumer>xValidUntil"`
	BranchID     *int    `wire:"consumer>filialId"`

	FirstName      *string `wire:"person>firstName,max=33"`
	Surname        *string `wire:"person>surname,max=31"`
	MatchCode      *string `wire:"person>matchCode"`
	FirstNameAgain *string `wire:"firstName"`
	SurnameAgain   *string `wire:"surname"`

	// Card writes the identification element, which the schema requires even when it is empty.
	Card            struct{}         `wire:"identification,always"`
	ParticipantType *ParticipantType `wire:"identification>ptcptType"`
	CardNumber      *string          `wire:"identification>cardno"`
	CardClass       *int             `wire:"identification>cardclass"`
	CardType        *CardType        `wire:"identification>identificationType"`
	CardValidFrom   Date             `wire:"identification>validFrom"`
	CardValidUntil  Date             `wire:"identification>validUntil"`
	ProfileID       *int             `wire:"identification>usageProfile>id"`
	Admission       Admission        `wire:"identification>admission"`
	PresenceCheck   *PresenceCheck   `wire:"identification>ignorePresence"`
	Present         *bool            `wire:"identification>present,word"`
	Status          *Status          `wire:"identification>status,in=0 2"`
	Group           *int             `wire:"identification>ptcptGrpNo"`
	ChargeOverage   *bool            `wire:"identification>chrgOvdrftAcct"`

	Terms              ConsumerTerms  `wire:"consumerAtributes"`
	DisplayText        *string        `wire:"displayText"`
	Limit              *Amount        `wire:"limit"`
	LimitPerDay        *Amount        `wire:"limitPerDay"`
	Memo               *string        `wire:"memo,max=51"`
	StatusAgain        *Status        `wire:"status"`
	MarkedForDeletion  *bool          `wire:"delete"`
	PresenceCheckAgain *PresenceCheck `wire:"ignorePresence"`
	Plate1             *string        `wire:"lpn1,max=15"`
	Plate2             *string        `wire:"lpn2,max=15"`
	Plate3             *string        `wire:"lpn3,max=15"`
	UserField1         *string        `wire:"userfield1,max=128"`
	UserField2         *string        `wire:"userfield2,max=128"`
	UserField3         *string        `wire:"userfield3,max=128"`
	Loyalty            *Loyalty       `wire:"loyalty"`
}

func (e encoder) consumer(detail *etree.Element, key ConsumerKey, in ConsumerInput) {
	e.require(!isBlank(in.Surname) || (in.Surname == nil && !e.isNew), "Surname", problemRequired)
	encode(e, detail, consumerDocument{
		ID: key.ID, ContractID: key.ContractID, ConsumerID40: in.ConsumerID40, BranchID: in.BranchID,
		FirstName: in.FirstName, FirstNameAgain: in.FirstName,
		Surname: in.Surname, SurnameAgain: in.Surname,
		ValidFrom: in.ValidFrom, CardValidFrom: in.ValidFrom,
		ValidUntil: in.ValidUntil, CardValidUntil: in.ValidUntil,
		Status: in.Status, StatusAgain: in.Status,
		PresenceCheck: in.PresenceCheck, PresenceCheckAgain: in.PresenceCheck,
		MatchCode: in.MatchCode, ParticipantType: in.ParticipantType,
		CardNumber: in.CardNumber, CardClass: in.CardClass, CardType: in.CardType,
		ProfileID: in.ProfileID, Admission: in.Admission, Present: in.Present,
		Group: in.Group, ChargeOverage: in.ChargeOverage, Terms: in.Terms,
		DisplayText: in.DisplayText, Limit: in.Limit, LimitPerDay: in.LimitPerDay,
		Memo: in.Memo, MarkedForDeletion: in.MarkedForDeletion, Loyalty: in.Loyalty,
		Plate1: in.Plate1, Plate2: in.Plate2, Plate3: in.Plate3,
		UserField1: in.UserField1, UserField2: in.UserField2, UserField3: in.UserField3,
	})
}

func (e encoder) newConsumer(detail *etree.Element, consumer NewConsumer) {
	e.consumer(detail, ConsumerKey{ContractID: consumer.ContractID, ID: consumer.ID}, consumer.ConsumerInput)
}
