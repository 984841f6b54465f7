package sim

import (
	"unicode/utf8"
)

var changePasswordRules = []rule{{name: "newpassword", required: true}}

func (s *Simulator) changePassword(r request) (reply, *fault) {
	const minLength = 6
	password := r.get("newpassword")
	if utf8.RuneCountInString(password) < minLength {
		return reply{}, refuse(KeyBadValue, "newpassword")
	}
	s.config.IndividualPassword = password
	s.Record(OpChangePassword, password)
	return reply{}, nil
}

func (s *Simulator) logon(request) (reply, *fault) {
	purchaseKeys := join(allowedKeys("legitimateinterest", interests...), allowedKeys("reportlanguage", languages...))
	constraints := map[string]markup{
		OpReport: join(lengthConstraints("", reportRules), purchaseKeys, allowedProducts(func(product) bool { return true })),
		OpSearch: join(allowedKeys("searchtype", searchTypes...), perCountry(lengthConstraints("", searchRules))),
		OpOrder: join(purchaseKeys, perCountry(lengthConstraints("", orderRules), allowedKeys("ordertype", orderTypes...),
			allowedProducts(func(p product) bool { return p.orderable }))),
	}
	var services markup
	for _, op := range Operations() {
		services += tag("service", text("operation", op), constraints[op])
	}
	return body(
		tag("interfaceinformation", text("currentinterfaceversion", namespace)),
		number("currentkeylistversion", 23), flag("unreadmail", s.unread > 0),
		services, flag("reportavailabilityinsearchresponse", true),
	), nil
}

func perCountry(constraints ...markup) (all markup) {
	for _, country := range domesticCountries {
		all += tag("countryconstraint", key("country", country), join(constraints...))
	}
	return all
}

func lengthConstraints(prefix string, rules []rule) (all markup) {
	for _, rule := range rules {
		if rule.maxLength > 0 {
			all += tag("elementconstraint", text("elementname", prefix+rule.name),
				text("use", string(useIf(rule.required, optional))), number("maxlength", rule.maxLength))
		}
		all += lengthConstraints(prefix+rule.name+"/", rule.children)
	}
	return all
}

func useIf(isRequired bool, otherwise use) use {
	if isRequired {
		return required
	}
	return otherwise
}

func allowedKeys(name string, keys ...string) markup {
	all := text("keyname", name)
	for _, allowed := range keys {
		all += tag("keyconstraint", key("keycontent", allowed))
	}
	return tag("allowedkeys", all)
}

func allowedProducts(include func(product) bool) markup {
	parameter := func(name string, use use, values ...markup) markup {
		return tag("parameter", text("name", name), text("use", string(use)), join(values...))
	}
	all := text("keyname", "producttype")
	for _, p := range products {
		if include(p) {
			all += tag("keyconstraint", key("keycontent", p.key), tag("parameters",
				parameter("extendedmonitoring", p.monitoring),
				when(p.monitoring != unused, parameter("extendedmonitoring/extendedmonitoringplus", required,
					flag("value", false), when(p.plus, flag("value", true)))),
				parameter("solvencyindexthreshold", useIf(p.needsThreshold, unused))))
		}
	}
	return tag("allowedkeys", all)
}
