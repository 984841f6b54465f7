package sim

import (
	"crypto/md5" //nolint:gosec // The vendor prescribes it.
	"fmt"
)

func digest(keys string) string { return fmt.Sprintf("%x", md5.Sum([]byte(keys))) } //nolint:gosec // The vendor prescribes it.

// authenticate returns the database that the call's mode selects.
func (s *Simulator) authenticate(auth input) (*database, *fault) {
	if code := s.credentialsFault(auth); code != "" {
		return nil, &fault{code, "Authentication failed! Error-Code " + code}
	}
	sandbox := auth.text("sandbox") == "true" || auth.text("sandbox") == "1"
	switch {
	case !sandbox && !s.config.Live:
		return nil, &fault{"-213", "test-account is restricted to sandbox-mode"}
	case sandbox && s.config.Live:
		return s.sandbox, nil
	}
	return s.main, nil
}

func (s *Simulator) credentialsFault(auth input) string {
	config, key := s.config, auth.text("licenceKey")
	switch partner := auth.has("partnerId"); {
	case len(key) != 32 || auth.text("clientId") != config.ClientID:
		return "-201"
	case partner && auth.text("partnerId") != config.PartnerID:
		return "-204"
	case partner && (config.PartnerKey == "" || key != digest(config.ClientID+config.PartnerKey)):
		return "-203"
	case !partner && config.ClientKey == "":
		return "-206"
	case !partner && key != digest(config.ApplicationKey+config.ClientKey):
		return "-207"
	}
	return ""
}
