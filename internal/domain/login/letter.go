package login

import (
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgSendLetter = value.NewMessage("activation.sendLetter",
		"Someone has asked for this customer's activation code, and it cannot be sent by e-mail. Issue one (issueActivationCode), and post it to the address on file.",
		"Jemand hat den Aktivierungscode dieses Kunden angefordert, der sich nicht per E-Mail senden lässt. Bitte einen erzeugen (issueActivationCode) und per Brief an die hinterlegte Anschrift schicken.")
	msgDoubtfulAddress = value.NewMessage("activation.doubtfulAddress",
		"This customer is to get an activation code by letter, but the address on file, {0}, came from a login whose access has ended. Check with the customer where they live before you issue one (issueActivationCode).",
		"Dieser Kunde soll einen Aktivierungscode per Brief erhalten, doch die hinterlegte Anschrift {0} stammt von einem Zugang, der beendet wurde. Bitte die Anschrift mit dem Kunden klären und erst dann einen Code erzeugen (issueActivationCode).")
	msgEarlierAddress = value.NewMessage("activation.earlierAddress", "The earlier address is {0}.", "Die frühere Anschrift ist {0}.")

	letterTask = task.NewKind("ACTIVATION_LETTER", task.Done, task.Decline)
)

// OpenCodeLetterTask asks staff to post a code. If they have been asked already, it brings the task's text up to date.
func OpenCodeLetterTask(tx *event.Tx, personID value.ID) error {
	open, err := openLetterTasks(tx, personID)
	if err != nil {
		return err
	}
	doubt, err := person.DoubtfulAddressOf(tx, personID)
	if err != nil {
		return err
	}
	letter := task.Task{Kind: letterTask, Cause: string(task.Prefix.New()), PersonID: personID, SubjectID: personID, Reasons: letterText(doubt)}
	if len(open) > 0 {
		letter.Cause = open[0].Cause
	}
	return task.Open(tx, letter)
}

func letterText(doubt *person.DoubtfulAddress) []task.Reason {
	if doubt == nil {
		return task.Because(msgSendLetter)
	}
	text := task.Because(msgDoubtfulAddress, doubt.Present.String())
	if doubt.Earlier != nil {
		text = append(text, task.Because(msgEarlierAddress, doubt.Earlier.String())...)
	}
	return text
}

// updateLetters is the person.Mirror that updates letter tasks and revokes posted codes, since an
// address can become doubtful after a letter was requested or posted.
func updateLetters(tx *event.Tx, _ value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	access, isAccess := change.(person.AccessChanged)
	if _, moved := change.(person.AddressChanged); !moved && !isAccess {
		return nil, nil
	}
	if isAccess && !access.Granted {
		doubt, err := person.DoubtfulAddressOf(tx, p.ID)
		if doubt != nil {
			err = codes.Delete(tx.Tx, db.Eq("id", codeID(p.ID, byStaff)))
		}
		if err != nil {
			return nil, err
		}
	}
	if open, err := openLetterTasks(tx, p.ID); len(open) == 0 {
		return nil, err
	}
	return nil, OpenCodeLetterTask(tx, p.ID)
}

func openLetterTasks(r db.Reader, personID value.ID) (letters []*task.Task, err error) {
	open, err := task.OpenOn(r, []value.ID{personID})
	for _, t := range open[personID] {
		if t.Kind == letterTask {
			letters = append(letters, t)
		}
	}
	return letters, err
}

func closeLetterTasks(tx *event.Tx, personID value.ID) error {
	open, err := openLetterTasks(tx, personID)
	if err != nil {
		return err
	}
	for _, t := range open {
		if err := task.Close(tx, t.Kind, t.Cause); err != nil {
			return err
		}
	}
	return nil
}
