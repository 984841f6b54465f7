//go:build unix

package utility_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/test/rig"
)

func TestBadInputIsRefusedBeforeSending(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	long := func(characters int) string { return strings.Repeat("ä", characters) }
	own, moveIn := vars{"personId": holder}, w.moveIn()
	shown := func(id, value string) vars { return vars{"registerId": id, "value": value} }
	reading := vars{"meterId": meter, "values": []vars{shown(register, "13000")}}
	tariff := vars{"contractId": supply, "tariffCode": "0815", "validFrom": w.day(1)}
	type refusal struct {
		mutation string
		input    vars
		want     string
	}
	for _, c := range []refusal{
		{"updatePerson", own, "INVALID input.personId"},
		{"updatePerson", rig.With(own, vars{"name": nil, "firstName": " "}), "REQUIRED input.name, REQUIRED input.firstName"},
		{"updatePerson", rig.With(own, vars{"title": long(9), "dateOfBirth": w.day(1)}), "INVALID input.title, INVALID input.dateOfBirth"},
		{"updatePerson", rig.With(own, vars{"name": "a\x00"}), "INVALID input.name"},
		{"addContact", rig.With(own, vars{"kind": "EMAIL", "value": "Käthe <k@example.org>"}), "INVALID input.value"},
		{"addContact", rig.With(own, vars{"kind": "EMAIL", "value": "k@example"}), "INVALID input.value"},
		{"addContact", rig.With(own, vars{"kind": "PHONE", "value": "abends"}), "INVALID input.value"},
		{"addContact", rig.With(own, vars{"kind": "EMAIL", "value": "kunde10002@example.org"}), "CONFLICT input.value"},
		{"addAddress", rig.With(own, vars{"address": rig.With(street("Weg", "1"), vars{"poBox": "1"})}), "INVALID input.address.poBox"},
		{"addBankAccount", rig.With(own, vars{"bankAccount": vars{"iban": "DE00888888880000000001"}}), "INVALID input.bankAccount.iban"},
		{"endBankAccount", vars{"bankAccountId": account, "lastDay": w.day(-1)}, "INVALID input.lastDay"},
		{"setInvoiceRecipient", vars{"billingUnitId": unit}, "INVALID input.personId"},
		{"changeTariff", rig.With(tariff, vars{"tariffCode": "ALT", "validFrom": w.day(-1)}), "INVALID input.tariffCode"},
		{"changeTariff", rig.With(tariff, vars{"tariffCode": "FW"}), "INVALID input.tariffCode"},
		{"createUtilityContract", rig.With(moveIn, vars{"validFrom": nil, "supplyPointId": point}), "INVALID input.supplyAddress, REQUIRED input.validFrom"},
		{"createUtilityContract", rig.With(moveIn, vars{"validFrom": w.day(-43), "yearlyUse": "-1"}), "INVALID input.yearlyUse"},
		{"createUtilityContract", rig.With(moveIn, vars{"supplyAddress": vars{"poBox": "1", "postalCode": "04999", "city": "X"}}), "INVALID input.supplyAddress.street"},
		{"createUtilityContract", rig.With(moveIn, vars{"divisionCode": "07", "tariffCode": "FW"}), "INVALID input.tariffCode, INVALID input.divisionCode"},
		{"createUtilityContract", rig.With(moveIn, vars{"meterNumber": "1swm 0000010001"}), "CONFLICT input.meterNumber"},
		{"createUtilityContract", rig.With(moveIn, vars{"meterNumber": long(21)}), "INVALID input.meterNumber"},
		{"submitMeterReading", rig.With(reading, vars{"values": []vars{}}), "REQUIRED input.values"},
		{"submitMeterReading", rig.With(reading, vars{"values": []vars{shown(register, "1000000")}}), "INVALID input.values.0.value"},
		{"submitMeterReading", rig.With(reading, vars{"values": []vars{shown(register, "13000.0000001")}}), "INVALID input.values.0.value"},
		{"submitMeterReading", rig.With(reading, vars{"values": []vars{shown(register, "13000"), shown(register, "13000")}}), "INVALID input.values.1.registerId"},
		{"submitMeterReading", rig.With(reading, vars{"readAt": w.Now().Add(time.Hour)}), "INVALID input.readAt"},
		{"submitMeterReading", rig.With(reading, vars{"readAt": "2019-01-01T00:00:00Z"}), "INVALID input.readAt"},
	} {
		w.refused(w.customer, c.mutation, c.input, c.want)
	}
	// Staff see everyone's objects, and still cannot mix them.
	for _, c := range []refusal{
		{"assignBankAccount", vars{"billingUnitId": unit, "bankAccountId": "bnk_demo10001", "validFrom": w.day(0)}, "NOT_FOUND input.bankAccountId"},
		{"setInvoiceAddress", vars{"billingUnitId": unit, "addressId": "adr_demo10001"}, "NOT_FOUND input.addressId"},
		{"createUtilityContract", rig.With(moveIn, vars{"billingUnitId": "unt_demo10001", "bankAccountId": "bnk_demo10001"}), "NOT_FOUND input.billingUnitId, NOT_FOUND input.bankAccountId"},
		{"submitMeterReading", rig.With(reading, vars{"values": []vars{shown("reg_demo10001", "13000")}}), "NOT_FOUND input.values.0.registerId"},
		{"setPersonClerk", rig.With(own, vars{"clerk": vars{"code": " "}}), "REQUIRED input.clerk.code"},
		{"setBillingUnitMeasure", vars{"billingUnitId": unit, "code": long(5)}, "INVALID input.code"},
		{"setPaymentBlock", rig.With(own, vars{"bookingNumber": "1/../2", "validUntil": w.day(-1)}), "INVALID input.validUntil, INVALID input.bookingNumber"},
		{"endUtilityContract", vars{"contractId": supply, "lastDay": "2019-01-01"}, "INVALID input.lastDay"},
	} {
		w.refused(w.agent, c.mutation, c.input, c.want)
	}
	for _, c := range []refusal{
		{mutation: "changeInstalment", input: vars{"contractId": supply, "amount": rig.Euros("1"), "validFrom": w.day(1), "perYear": 1}},
		{mutation: "changeTariff", input: rig.With(tariff, vars{"billingFields": []vars{{"reference": "Rabatt", "value": "99"}}})},
		{mutation: "createUtilityContract", input: rig.With(moveIn, vars{"gridOperator": "1"})},
		{mutation: "submitMeterReading", input: rig.With(reading, vars{"reasonCode": "01"})},
		{mutation: "submitMeterReading", input: rig.With(reading, vars{"values": []vars{rig.With(shown(register, "13000"), vars{"calorificValue": "1"})}})},
		{mutation: "setInvoiceRecipient", input: vars{"billingUnitId": unit, "personId": holder, "marketingConsent": true}},
	} {
		rig.Equal(t, w.customer.Do(rig.Mutation(c.mutation, "key", c.input, "")).Codes(), []string{"FORBIDDEN"})
	}
	rig.Equal(t, w.Schleupen.Count(""), 0)
	w.customer.Query(`{ me { name addresses { street } contacts { kind } contracts { totalCount } } }`, nil).Get("me").
		Is(`{"name": "Müller", "addresses": [{"street": "Am Stadttor"}], "contacts": [{"kind": "EMAIL"}], "contracts": {"totalCount": 1}}`)
}
