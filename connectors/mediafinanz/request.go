package mediafinanz

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors/internal/xmltext"
)

// field is an element of a request. The zero value is left out.
type field struct {
	name string
	// xsdType is empty for a record.
	xsdType  string
	value    string
	children []field
	// problem says why the field cannot be sent, without quoting its value.
	problem string
}

func record(name string, children ...field) field { return field{name: name, children: children} }

func scalar(name, xsdType, value string) field {
	return field{name: name, xsdType: xsdType, value: value}
}

func text(name, value string) field {
	return scalar(name, "string", value).require(xmltext.Valid(value), "has a character that XML cannot hold")
}

func requiredText(name, value string) field {
	return text(name, value).require(strings.TrimSpace(value) != "", "is empty")
}

func optionalText(name, value string) field { return text(name, value).when(value != "") }

func boolean(name string, value bool) field {
	return scalar(name, "boolean", strconv.FormatBool(value))
}

func integer(name string, value int) field { return scalar(name, "integer", strconv.Itoa(value)) }

func optionalInteger(name string, value *int) field {
	if value == nil {
		return field{}
	}
	return integer(name, *value)
}

func date(name string, value Date) field {
	return scalar(name, "date", value.String()).
		require(!value.IsZero(), "is missing").
		require(value.Exists(), "is no day of the calendar")
}

func optionalDate(name string, value Date) field { return date(name, value).when(!value.IsZero()) }

// maxDigits bounds an amount on either side of the point, so that arithmetic on
// it stays cheap.
const maxDigits = 18

func money(name string, amount decimal.Decimal) field {
	if exponent := int(amount.Exponent()); exponent < -maxDigits || amount.NumDigits()+exponent > maxDigits {
		return field{name: name, problem: "has too many digits"}
	}
	return scalar(name, "decimal", amount.StringFixed(MoneyDecimals)).
		require(amount.Equal(amount.Truncate(MoneyDecimals)), "has more than two decimals").
		require(!amount.IsNegative(), "is negative")
}

func optionalMoney(name string, amount decimal.NullDecimal) field {
	return money(name, amount.Decimal).when(amount.Valid)
}

func (f field) when(present bool) field {
	if !present {
		return field{}
	}
	return f
}

func (f field) require(ok bool, problem string) field {
	if !ok && f.problem == "" {
		f.problem = problem
	}
	return f
}

// check returns the first problem among the fields, with its path.
func check(path string, fields []field) error {
	for _, f := range fields {
		if f.problem != "" {
			return fmt.Errorf("%s%s %s", path, f.name, f.problem)
		}
		if err := check(path+f.name+".", f.children); err != nil {
			return err
		}
	}
	return nil
}

// encodingAttributes mark an rpc/encoded call.
const encodingAttributes = ` xmlns:xsd="http://www.w3.org/2001/XMLSchema"` +
	` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"` +
	` xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"` +
	` soap:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/"`

// encode returns the payload of a call.
func (b binding) encode(arguments []field) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, `<mf:%s xmlns:mf="%s"`, b.wrapper, escape(b.namespace))
	if b.style == RPCEncoded {
		out.WriteString(encodingAttributes)
	}
	out.WriteByte('>')
	for i, argument := range arguments {
		// The manual spells some parameters in two ways, so the WSDL's names win.
		if len(b.parameters) == len(arguments) {
			argument.name = b.parameters[i]
		}
		b.encodeField(&out, argument)
	}
	fmt.Fprintf(&out, "</mf:%s>", b.wrapper)
	return out.Bytes()
}

func (b binding) encodeField(out *bytes.Buffer, f field) {
	if f.name == "" {
		return
	}
	if b.qualified {
		f.name = "mf:" + f.name
	}
	out.WriteString("<" + f.name)
	if b.style == RPCEncoded && f.xsdType != "" {
		fmt.Fprintf(out, ` xsi:type="xsd:%s"`, f.xsdType)
	}
	out.WriteString(">" + escape(f.value))
	for _, child := range f.children {
		b.encodeField(out, child)
	}
	out.WriteString("</" + f.name + ">")
}

func escape(value string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(value)) // A Builder does not fail.
	return escaped.String()
}
