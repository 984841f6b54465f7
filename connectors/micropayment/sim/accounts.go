package sim

// bank reads the parameters that name a bank. Without an IBAN or BIC, the listed ones are required.
func (c *call) bank(required ...string) BankAccount {
	var account BankAccount
	if c.sepa {
		account.IBAN, account.BIC = c.optional("iban"), c.optional("bic")
	}
	if account.IBAN == "" && account.BIC == "" {
		c.need(required...)
	}
	account.Country, account.BankCode = c.matching("country", countryCode), c.optional("bankCode")
	return account
}

func (c *call) account() BankAccount {
	account := c.bank("bankCode", "accountNumber")
	account.AccountNumber = c.optional("accountNumber")
	return account
}

func (e *Environment) putAccountStatus(c *call, account BankAccount) {
	c.put("bankName", account.bankName())
	if e.barred[account.IBAN] {
		c.put("barStatus", "BARRED")
	} else {
		c.put("barStatus", "ALLOWED")
	}
}

func (e *Environment) bankAccountSet(c *call) action {
	id, sent := c.required("customerId"), c.account()
	c.need("accountHolder")
	sent.Holder = c.limited("accountHolder", maxHolder)
	if c.sepa {
		sent.HolderAddress, sent.HolderZip = c.optional("holderAddress"), c.optional("holderZip")
		sent.HolderCity, sent.HolderCountry = c.optional("holderCity"), c.matching("holderCountry", countryCode)
	}
	return e.withCustomer(id, func(payer *customer) *refusal {
		account, refused := sent.complete()
		if refused != nil {
			return refused
		}
		payer.Account = account
		e.sim.Record(OpBankAccountSet, ledgerKey(id, sent.ledgerID()))
		e.putAccountStatus(c, account)
		return nil
	})
}

func (e *Environment) bankAccountGet(c *call) action {
	return e.withCustomer(c.required("customerId"), func(payer *customer) *refusal {
		account := payer.Account
		if account.IBAN == "" {
			return refuse(codeNotFound, "the customer has no bank account")
		}
		c.put("country", account.Country)
		c.put("bankCode", account.BankCode)
		c.put("accountNumber", account.AccountNumber)
		c.put("accountHolder", account.Holder)
		e.putAccountStatus(c, account)
		if c.sepa {
			c.put("iban", account.IBAN)
			c.put("bic", account.BIC)
			c.put("holderAddress", account.HolderAddress)
			c.put("holderZip", account.HolderZip)
			c.put("holderCity", account.HolderCity)
			c.put("holderCountry", account.HolderCountry)
		}
		return nil
	})
}

func (e *Environment) bankCheck(c *call) action {
	sent := c.bank("bankCode")
	return func() *refusal {
		bank, refused := sent.completeBank()
		if refused == nil {
			c.put("bankName", bank.bankName())
		}
		return refused
	}
}

func (e *Environment) bankAccountCheck(c *call) action {
	sent := c.account()
	return func() *refusal {
		account, refused := sent.complete()
		if refused == nil {
			e.putAccountStatus(c, account)
		}
		return refused
	}
}

func (e *Environment) bankAccountBar(c *call) action {
	c.need("barStatus")
	sent, status := c.account(), c.oneOf("barStatus", "BARRED", "ALLOWED")
	return func() *refusal {
		account, refused := sent.complete()
		if refused != nil {
			return refused
		}
		e.barred[account.IBAN] = status == "BARRED"
		e.sim.Record(OpBankAccountBar, ledgerKey(sent.ledgerID(), status))
		return nil
	}
}
