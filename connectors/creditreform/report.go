package creditreform

import (
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Report is any delivery on a product order. Kind returns its type.
type Report struct {
	// ReferenceNumber identifies the product order, across all its deliveries.
	ReferenceNumber      string `xml:"referencenumber"`
	CustomerReference    string `xml:"customerreference"`
	IdentificationNumber string `xml:"identificationnumber"`
	// CreatedAt is also the time of the Monitoring dates.
	CreatedAt time.Time `xml:"creationtime"`
	// Product is empty in a status reply.
	Product  Key    `xml:"producttype"`
	Language string `xml:"reportlanguage"`
	// DeliveryType is empty unless the report came through the mailbox.
	DeliveryType Key    `xml:"deliverytype"`
	UserAccount  string `xml:"useraccount"`
	Monitoring
	// NoResult (negativereport) says that research found nothing to rate. It
	// has nothing to do with negative facts.
	NoResult bool   `xml:"negativereport"`
	Provider string `xml:"provider"`

	Chapters `xml:"-"`
	// Unreadable names the chapters that were skipped for a malformed value, so that one
	// such value does not lose a report that has been paid for.
	Unreadable []string `xml:"-"`

	// PDF is the printed report (textreport), or nil if none came.
	PDF []byte `xml:"-"`
	// Raw is the vendor's response element as it arrived, in UTF-8, with the
	// chapters that have no type here. ParseReport reads it again.
	Raw []byte `xml:"-"`
}

// Kind is the type of a delivery.
type Kind string

// The kinds of delivery.
const (
	// KindReport is a first report.
	KindReport Kind = "report"
	// KindNoResult ends research that found nothing to rate.
	KindNoResult Kind = "no result"
	// KindStatusReply ends an order that was not carried out.
	KindStatusReply Kind = "status reply"
	// KindConfirmation answers the purchase of a product without a first report.
	KindConfirmation Kind = "confirmation"
	// KindUpdate is a report that replaces an earlier one.
	KindUpdate Kind = "update"
	// KindSupplement reports a change to a monitored company (Nachtrag).
	KindSupplement Kind = "supplement"
	// KindSignal reports only that something has changed.
	KindSignal Kind = "signal"
)

var (
	signalProducts         = []string{ProductSignal1101, ProductSignal1102, ProductSignalUniversal}
	monitoringOnlyProducts = []string{ProductCommercialMonitoring, ProductInfoPremiumMonitoring, ProductInfoPlusMonitoring}
)

// Kind returns the type of the delivery. An unknown delivery type counts as a supplement.
func (r *Report) Kind() Kind {
	delivery := r.DeliveryType.Key
	signal := slices.Contains(signalProducts, r.Product.Key)
	switch {
	case r.StatusReply != nil || delivery == DeliveryStatusReply:
		return KindStatusReply
	case delivery == "" && (signal || slices.Contains(monitoringOnlyProducts, r.Product.Key)):
		return KindConfirmation
	case signal:
		return KindSignal
	case delivery == DeliveryUpdate:
		return KindUpdate
	case delivery != "" && delivery != DeliveryReport:
		return KindSupplement
	case r.NoResult:
		return KindNoResult
	default:
		return KindReport
	}
}

// ParseReport parses Report.Raw. The result has no PDF, which is an attachment, unless the vendor sent it inline.
func ParseReport(raw []byte) (*Report, error) {
	root, err := parse(raw)
	if err != nil {
		return nil, fmt.Errorf("creditreform: %w", err)
	}
	report, err := readReport(root, raw)
	if err != nil {
		return nil, fmt.Errorf("creditreform: %w", err)
	}
	return report, nil
}

func (r *parsedResponse) report() (*Report, error) {
	report, err := readReport(r.root, r.message.Body)
	if err != nil {
		return nil, err
	}
	if include := reportElement(r.root).find("reportdata", "textreport", "Include"); include != nil {
		report.PDF, _ = r.message.Attachment(include.Href)
	}
	return report, nil
}

func reportElement(root *element) *element {
	switch root.name() {
	case "reportResponse":
		return root.find("body")
	case "mailboxentryResponse":
		if report := root.find("body", "report"); report != nil {
			return report
		}
		// A signal has no report data, so it may consist of the entry alone.
		return root.find("body")
	default:
		return nil
	}
}

func readReport(root *element, raw []byte) (*Report, error) {
	source := reportElement(root)
	if source.text("referencenumber") == "" {
		return nil, errors.New("the answer has no report with a referencenumber")
	}
	report := &Report{Raw: raw}
	if err := decode(source, report); err != nil {
		return nil, err
	}
	data := source.find("reportdata")
	if data == nil {
		return report, nil
	}
	for _, chapter := range data.Children {
		// Decode into a scratch value first, to keep a half-read chapter out of the result.
		alone := &element{XMLName: data.XMLName, Children: []*element{chapter}}
		if decode(alone, new(Chapters)) != nil || decode(alone, &report.Chapters) != nil {
			report.Unreadable = append(report.Unreadable, chapter.name())
		}
	}
	if inline := data.text("textreport"); inline != "" {
		if pdf, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(inline), "")); err == nil {
			report.PDF = pdf
		} else {
			report.Unreadable = append(report.Unreadable, "textreport")
		}
	}
	return report, nil
}
