package sim

import (
	"cmp"
	"slices"
)

// The vendor's error keys.
const (
	KeyTooLong            = "ER-22"
	KeyOrderRequired      = "ER-66"
	KeyProductUnavailable = "ER-114"
)

// Keys from 9000 up are invented, because the vendor's are not known. No client
// should depend on them.
const (
	KeyWrongCredentials = "ER-9001"
	KeyNotFound         = "ER-9002"
	KeyBadValue         = "ER-9003"
	KeyNotPossible      = "ER-9004"
	KeyMinimumTerm      = "ER-9005"
	KeyEndTooLate       = "ER-9006"
	KeyNotRunning       = "ER-9007"

	deliverySupplement = "DLTY-9001"
	deliverySignal     = "DLTY-9002"
	statusOpen         = "ORST-9001"
)

const (
	deliveryUpdate      = "DLTY-1"
	deliveryReport      = "DLTY-2"
	deliveryStatusReply = "DLTY-3"
	statusAvailable     = "ORST-1"
)

var (
	interests  = []string{"LEIN-100", "LEIN-101", "LEIN-102", "LEIN-103", "LEIN-104", "LEIN-105", "LEIN-106", "LEIN-107"}
	languages  = []string{"de", "en", "fr", "it"}
	orderTypes = []string{"ORTY-1", "ORTY-2"}
	// domesticCountries have a standard monitoring period and Monitoring Plus.
	domesticCountries = []string{"DE", "AT", "LU"}
)

var designations = map[string]string{ //nolint:gosec // Texts about credentials, not credentials.
	"ER-1":                "Siehe die einzelnen Fehler.",
	KeyTooLong:            "Die Eingabe ist zu lang.",
	KeyOrderRequired:      "Derzeit liegt keine Auskunft vor; sie kann beauftragt werden.",
	KeyProductUnavailable: "Zu dieser Firma gibt es das Produkt nicht.",
	KeyWrongCredentials:   "Die Zugangsdaten stimmen nicht.",
	KeyNotFound:           "Die Nummer ist unbekannt.",
	KeyBadValue:           "Die Angabe fehlt oder ist nicht zulässig.",
	KeyNotPossible:        "Diese Überwachung ist hier nicht möglich.",
	KeyMinimumTerm:        "Das Ende liegt vor dem frühesten möglichen Tag.",
	KeyEndTooLate:         "Das Ende liegt mehr als zehn Jahre in der Zukunft.",
	KeyNotRunning:         "Der nötige Überwachungszeitraum läuft nicht.",

	"LEIN-100": "Kreditentscheidung", "LEIN-101": "Bonitätsprüfung", "LEIN-102": "Geschäftsanbahnung",
	"LEIN-103": "Forderung", "LEIN-104": "Überfällige Forderung", "LEIN-105": "Versicherungsvertrag",
	"LEIN-106": "Beteiligungsverhältnisse", "LEIN-107": "Vollstreckungsauskunft",

	deliveryUpdate: "Aktualisierung", deliveryReport: "Auskunft", deliveryStatusReply: "Statusantwort",
	deliverySupplement: "Nachtrag", deliverySignal: "Signal", statusAvailable: "verfügbar", statusOpen: "offen",

	"ORTY-1": "Normal", "ORTY-2": "Eil", "SETY-1": "Standardsuche", "SETY-2": "Exakte Suche",
	"DE": "Deutschland", "AT": "Österreich", "LU": "Luxemburg", "FR": "Frankreich",
	"PEST-1": "aktiv", "PEST-8": "geschäftsfähig", "ONST-1": "aktiv", "STRYRS-2": "Anschrift nicht vorhanden",
	"TL-10": "grün", "TL-20": "gelb", "TL-30": "rot", "NEFATY-1": "Negativmerkmale",
	"PYMD-11": "zahlt mit Skonto", "PYMD-22": "zahlt fristgerecht", "PYMD-10042": "zahlt teils verspätet",
	"CROP-11": "Kredit empfohlen", "CROP-21": "Kredit vertretbar", "CROP-31": "Kredit nicht abgelehnt", "CROP-42": "Kredit nur gegen Sicherheit",
	"LEFO-DE-10": "GmbH", "LEFO-DE-11": "AG", "LEFO-DE-12": "eG", "LEFO-DE-900": "GmbH & Co. KG", "RETY-DE-2": "HRB",
}

func designation(key string) string {
	product, _ := findProduct(key)
	return cmp.Or(designations[key], product.name, key)
}

// rating is the chapter in which a product rates its subject.
type rating int

const (
	ratingNone rating = iota
	ratingIndex
	ratingLight
	ratingClass
)

// use says whether a request must, may or must not have an element.
type use string

const (
	unused   use = "unused"
	optional use = "optional"
	required use = "required"
)

type product struct {
	key, name string
	rating    rating
	// Products that require monitoring are those without a first report.
	monitoring              use
	plus, orderable, signal bool
	needsThreshold          bool
}

// The signals are named as in a real logon; the manual has the first two swapped.
var products = []product{
	{key: "PRTY-1", name: "Premiumauskunft", rating: ratingIndex, monitoring: optional, plus: true},
	{key: "PRTY-2", name: "Wirtschaftsauskunft", rating: ratingIndex, monitoring: optional, plus: true, orderable: true},
	{key: "PRTY-3", name: "Kompaktauskunft", rating: ratingIndex, monitoring: unused},
	{key: "PRTY-4", name: "Ampelauskunft", rating: ratingLight, monitoring: unused},
	{key: "PRTY-5", name: "Kurzauskunft", rating: ratingClass, monitoring: unused},
	{key: "PRTY-6", name: "RisikoCheck", rating: ratingLight, monitoring: unused},
	{key: "PRTY-7", name: "eCrefo", rating: ratingLight, monitoring: unused, needsThreshold: true},
	{key: "PRTY-11", name: "Unternehmensinfo Premium", monitoring: optional},
	{key: "PRTY-12", name: "Unternehmensinfo Plus", monitoring: optional},
	{key: "PRTY-13", name: "Unternehmensinfo Kompakt", monitoring: unused},
	{key: "PRTY-14", name: "Vollstreckungsinfo", monitoring: unused},
	{key: "PRTY-102", name: "Auskunft ohne Nachtrag", rating: ratingIndex, monitoring: unused, orderable: true},
	{key: "PRTY-1002", name: "Wirtschaftsauskunft (o. Ausk.)", rating: ratingIndex, monitoring: required},
	{key: "PRTY-1011", name: "Unternehmensinfo Premium (o. Ausk.)", monitoring: required},
	{key: "PRTY-1012", name: "Unternehmensinfo Plus (o. Ausk.)", monitoring: required},
	{key: "PRTY-1101", name: "Signal Bonität", monitoring: required, signal: true},
	{key: "PRTY-1102", name: "Signal Adresse", monitoring: required, signal: true},
	{key: "PRTY-1199", name: "Signal Universal", monitoring: required, signal: true},
}

func findProduct(key string) (product, bool) {
	i := slices.IndexFunc(products, func(p product) bool { return p.key == key })
	if i < 0 {
		return product{}, false
	}
	return products[i], true
}
